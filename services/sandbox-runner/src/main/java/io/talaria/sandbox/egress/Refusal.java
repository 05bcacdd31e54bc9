package io.talaria.sandbox.egress;

import java.io.IOException;

/** The proxy's own answer to a request that it does not pass on. The sandbox reads the message. */
final class Refusal extends IOException {
  private final int status;

  Refusal(int status, String message) {
    super(message);
    this.status = status;
  }

  int status() {
    return status;
  }
}
