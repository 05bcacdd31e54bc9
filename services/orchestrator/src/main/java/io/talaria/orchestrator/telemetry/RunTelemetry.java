package io.talaria.orchestrator.telemetry;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Meter.MeterProvider;
import io.micrometer.core.instrument.Timer;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.talaria.common.telemetry.GenAi;
import io.talaria.common.telemetry.LabelCap;
import io.talaria.common.telemetry.Meters;
import io.talaria.common.telemetry.Tracing;
import io.talaria.orchestrator.runs.StoredRun;
import io.talaria.proto.Outcome;
import io.talaria.proto.Problem;
import io.talaria.proto.Run;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** One worker's time on one run: a span in the run's stored trace, and the run's metrics. */
public final class RunTelemetry {
  private static final MeterProvider<Counter> ENDED =
      Meters.counter(
          "runs.ended", "Runs that a worker ended. The fault says whom a failure is due to");
  private static final MeterProvider<Counter> OF_TENANT =
      Meters.counter("tenant.runs.ended", "Runs that a worker ended, by tenant");
  private static final MeterProvider<Counter> RECOVERED =
      Meters.counter("runs.recovered", "Runs that ended after losing a worker");
  private static final MeterProvider<Timer> DURATION =
      Meters.longTimer("run.duration", "From the storing of a run to its end");
  private static final MeterProvider<Timer> OWN_TIME =
      Meters.shortTimer(
          "run.own.time", "A worker's time on a run, less its waits for models and tools");
  private static final ContextKey<RunTelemetry> CURRENT = ContextKey.named("talaria.run");

  private final String pool;
  private final long start = System.nanoTime();
  private final AtomicLong waitedNanos = new AtomicLong();

  private RunTelemetry(String pool) {
    this.pool = pool;
  }

  public static void serve(String pool, int slots, Supplier<Number> running) {
    Meters.gauge(
        "worker.slots", "Runs that this replica can work on at once", () -> slots, "pool", pool);
    Meters.gauge("worker.runs", "Runs that this replica is working on", running, "pool", pool);
    // Prometheus sees no increase in a series that starts at one.
    RECOVERED.withTag("pool", pool);
    ENDED.withTags("pool", pool, "status", "failed", "fault", "talaria");
  }

  public static void during(StoredRun claim, String pool, Runnable work) {
    Run run = claim.run();
    Context stored = Tracing.forRun(Tracing.resume(claim.traceparent()), claim.id());
    Span span =
        GenAi.start(stored, "invoke_agent", run.getAgent(), SpanKind.INTERNAL)
            .setAttribute("gen_ai.agent.name", run.getAgent())
            .setAttribute("gen_ai.conversation.id", run.getSessionId())
            .setAttribute("talaria.tenant", claim.caller().getTenant())
            .setAttribute("talaria.pool", pool)
            .setAttribute("talaria.run.epoch", claim.epoch());
    var telemetry = new RunTelemetry(pool);
    try (var _ = stored.with(span).with(CURRENT, telemetry).makeCurrent()) {
      work.run();
    } finally {
      span.end();
      Duration own = Meters.since(telemetry.start).minusNanos(telemetry.waitedNanos.get());
      OWN_TIME.withTag("pool", pool).record(own);
    }
  }

  /** Marks a wait for a model or for tools, which is not time that Talaria adds. */
  public static <T> T waiting(Supplier<T> wait) {
    RunTelemetry telemetry = Context.current().get(CURRENT);
    long start = System.nanoTime();
    try {
      return wait.get();
    } finally {
      if (telemetry != null) {
        telemetry.waitedNanos.addAndGet(System.nanoTime() - start);
      }
    }
  }

  /** For the worker whose commit has just ended the run. */
  public static void ended(StoredRun stored) {
    Run run = stored.run();
    Outcome outcome = run.getOutcome();
    Span span =
        Span.current().setAttribute("talaria.run.finish", Meters.label(outcome.getFinish()));
    GenAi.setUsage(span, outcome.getUsage());
    if (outcome.hasProblem()) {
      Tracing.fail(span, outcome.getProblem().getCode());
    }
    RunTelemetry telemetry = Context.current().get(CURRENT);
    if (telemetry != null) {
      telemetry.count(stored);
    }
  }

  private void count(StoredRun stored) {
    Run run = stored.run();
    String status = Meters.label(run.getStatus());
    String fault = run.getOutcome().hasProblem() ? fault(run.getOutcome().getProblem()) : "none";
    ENDED.withTags("pool", pool, "status", status, "fault", fault).increment();
    OF_TENANT
        .withTags("tenant", LabelCap.TENANTS.admit(stored.caller().getTenant()), "status", status)
        .increment();
    DURATION
        .withTag("pool", pool)
        .record(Duration.ofMillis(run.getUpdatedAtMillis() - run.getCreatedAtMillis()));
    if (stored.lostLeases() > 0) {
      RECOVERED.withTag("pool", pool).increment();
    }
  }

  private static String fault(Problem problem) {
    return switch (problem.getKind()) {
      case INTERNAL, UNAVAILABLE, UNRECOGNIZED -> "talaria";
      case UPSTREAM, UPSTREAM_TIMEOUT, RATE_LIMITED -> "provider";
      default -> "request";
    };
  }
}
