package io.talaria.tools.calls;

import io.quarkus.runtime.StartupEvent;
import io.talaria.common.chores.Chore;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The calls that run on this replica. Keeps their leases, and stops those of cancelled runs. */
@Singleton
final class RunningCalls {
  private final CallRecords records;
  private final Set<Attempt> running = ConcurrentHashMap.newKeySet();
  private final List<Chore> chores;

  RunningCalls(CallRecords records, CallsConfig config) {
    this.records = records;
    chores =
        List.of(
            new Chore("Renewing the leases of tool calls", Duration.ofSeconds(1), this::tend),
            new Chore(
                "Pruning the records of tool calls",
                config.pruneInterval(),
                () -> records.prune(config.retention())));
  }

  void start(@Observes StartupEvent event) {
    chores.forEach(Chore::start);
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

  @PreDestroy
  void close() {
    chores.forEach(Chore::stop);
  }
}
