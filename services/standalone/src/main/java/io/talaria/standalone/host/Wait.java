package io.talaria.standalone.host;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Polling, for what another process does without telling us. */
public final class Wait {
  private static final Duration INTERVAL = Duration.ofMillis(50);

  private Wait() {}

  /** Returns whether the condition came true in time. */
  public static boolean until(Duration patience, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > patience.toNanos()) {
        return false;
      }
      pause(INTERVAL);
    }
    return true;
  }

  public static void pause(Duration duration) {
    LockSupport.parkNanos(duration.toNanos());
  }
}
