package io.talaria.systemtests.model;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Bounded waits, so that a test whose condition never comes fails and says what it missed. */
final class Waits {
  private static final int PATIENCE_SECONDS = 60;

  private Waits() {}

  static <T> T await(Future<T> future, String what) {
    try {
      return future.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("Interrupted while waiting for " + what, e);
    } catch (ExecutionException | TimeoutException e) {
      throw new AssertionError("Waited " + PATIENCE_SECONDS + " s in vain for " + what, e);
    }
  }
}
