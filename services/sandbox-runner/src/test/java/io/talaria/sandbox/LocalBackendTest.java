package io.talaria.sandbox;

class LocalBackendTest extends HostBackendContract {
  @Override
  String backendName() {
    return "local";
  }
}
