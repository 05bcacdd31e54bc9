package io.talaria.common.rpc;

import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import io.talaria.common.db.DatabaseUnavailableException;
import io.talaria.common.problems.ProblemException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;

/** Tells a peer that is away from one that said no, and waits for the first kind. */
public final class Outages {
  private static final Duration PAUSE = Duration.ofMillis(250);

  private Outages() {}

  /** Whether a peer or Postgres gave no answer, so that asking again may help. */
  public static boolean isOutage(Throwable failure) {
    if (failure instanceof DatabaseUnavailableException) {
      return true;
    }
    if (!(failure instanceof StatusRuntimeException || failure instanceof StatusException)
        || ProblemException.problemOf(failure).isPresent()) {
      return false;
    }
    return switch (Status.fromThrowable(failure).getCode()) {
      // A connection that dies mid-call surfaces as any of these.
      case UNAVAILABLE, UNKNOWN, INTERNAL, CANCELLED, DEADLINE_EXCEEDED -> true;
      default -> false;
    };
  }

  /** Repeats an idempotent call through an outage, then gives up with its last failure. */
  public static <T> T outlast(Duration patience, Supplier<T> call) {
    Instant giveUpAt = null;
    while (true) {
      try {
        return call.get();
      } catch (RuntimeException failure) {
        if (giveUpAt == null) {
          giveUpAt = Instant.now().plus(patience);
        }
        if (!isOutage(failure)
            || Context.current().isCancelled()
            || Instant.now().isAfter(giveUpAt)) {
          throw failure;
        }
        pause();
      }
    }
  }

  /** The wait between two attempts. */
  public static void pause() {
    try {
      Thread.sleep(PAUSE);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while waiting out an outage");
    }
  }
}
