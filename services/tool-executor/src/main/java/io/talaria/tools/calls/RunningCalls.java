package io.talaria.tools.calls;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/** The calls that run on this replica. Keeps their leases, and stops those of cancelled runs. */
@Singleton
final class RunningCalls {
  private static final Logger LOG = Logger.getLogger(RunningCalls.class);

  private final CallRecords records;
  private final Set<Attempt> running = ConcurrentHashMap.newKeySet();

  // A thread for each chore, so that a slow pruning costs no lease.
  private final ScheduledExecutorService timer =
      Executors.newScheduledThreadPool(2, Thread.ofVirtual().factory());

  RunningCalls(CallRecords records) {
    this.records = records;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // They run until close().
  void start(@Observes StartupEvent event, CallsConfig config) {
    timer.scheduleWithFixedDelay(logged("renew leases", this::tend), 1, 1, SECONDS);
    timer.scheduleWithFixedDelay(
        logged("prune records", () -> records.prune(config.retention())), 1, 10, MINUTES);
  }

  Result during(Attempt attempt, Supplier<Result> work) {
    running.add(attempt);
    try {
      return work.get();
    } finally {
      running.remove(attempt);
    }
  }

  void cancel(RunKey run) {
    running.stream()
        .filter(attempt -> attempt.run().equals(run))
        .forEach(attempt -> attempt.call().cancellation().cancel());
  }

  private void tend() {
    List<Attempt> attempts = List.copyOf(running);
    if (attempts.isEmpty()) {
      return;
    }
    records.renew(attempts);
    // The canceller has killed their processes, but it may have been another replica.
    records.cancelledAmong(attempts.stream().map(Attempt::run).toList()).forEach(this::cancel);
  }

  private static Runnable logged(String purpose, Runnable chore) {
    return () -> {
      try {
        chore.run();
      } catch (RuntimeException failure) {
        LOG.warnf("Could not %s of tool calls, and will try again: %s", purpose, failure);
      }
    };
  }

  @PreDestroy
  void close() {
    timer.shutdownNow();
  }
}
