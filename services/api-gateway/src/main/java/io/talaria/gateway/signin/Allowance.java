package io.talaria.gateway.signin;

import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;

/**
 * One tenant's requests, as one replica knows them. Each adds its share of a minute to a debt that
 * time pays off, and none may take the debt past a minute.
 *
 * <p>No request waits for the ledger that the replicas share. It is told afterwards, and answers
 * with the whole debt, so what slipped through meanwhile is paid for later.
 */
final class Allowance {
  private static final long MINUTE = Duration.ofMinutes(1).toNanos();

  private final long cost;
  private final LongSupplier clock;
  private final LongFunction<CompletionStage<Long>> ledger;
  private long paidOffAt;
  private long unreported;
  private boolean reporting;

  /** The clock, and the debts that the ledger takes and returns, are in nanoseconds. */
  Allowance(int perMinute, LongSupplier clock, LongFunction<CompletionStage<Long>> ledger) {
    cost = MINUTE / perMinute;
    this.clock = clock;
    this.ledger = ledger;
    paidOffAt = clock.getAsLong();
  }

  /** Counts a request and returns zero, or returns how long it would have to wait. */
  synchronized Duration spend() {
    long now = clock.getAsLong();
    long debt = Math.max(paidOffAt - now, 0) + cost;
    if (debt > MINUTE) {
      return Duration.ofNanos(debt - MINUTE);
    }
    paidOffAt = now + debt;
    unreported += cost;
    report();
    return Duration.ZERO;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for the ledger.
  private void report() {
    if (reporting || unreported == 0) {
      return;
    }
    long spent = unreported;
    unreported = 0;
    reporting = true;
    ledger.apply(spent).exceptionally(_ -> 0L).thenAccept(this::learn);
  }

  private synchronized void learn(long sharedDebt) {
    long now = clock.getAsLong();
    paidOffAt = now + Math.max(paidOffAt - now, sharedDebt + unreported);
    reporting = false;
    report();
  }
}
