package io.talaria.common.rpc;

import io.quarkus.runtime.ShutdownEvent;
import jakarta.enterprise.event.Observes;

/**
 * Knows that this process is going away. Its gRPC server outlasts its beans, so calls then fail in
 * all manner of ways, none of which another replica would.
 */
final class Shutdown {
  private static volatile boolean begun;

  static boolean hasBegun() {
    return begun;
  }

  static void begin(@Observes ShutdownEvent event) {
    begun = true;
  }
}
