package io.talaria.sandbox;

class LocalBackendTest extends BackendContract {
  @Override
  String backendName() {
    return "local";
  }
}
