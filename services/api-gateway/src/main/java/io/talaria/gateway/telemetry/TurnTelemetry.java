package io.talaria.gateway.telemetry;

import io.micrometer.core.instrument.Timer;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import io.talaria.common.telemetry.Meters;
import io.talaria.common.telemetry.Tracing;
import io.talaria.proto.RunEvent;
import io.talaria.proto.StartRequest;
import java.util.function.Consumer;

/**
 * Times a request that starts a run: until the run is stored, and until it first says something.
 */
public final class TurnTelemetry implements Consumer<RunEvent> {
  private static final Timer ACCEPT =
      Meters.shortTimer("run.accept", "From a request's arrival until its run is stored")
          .withTags();
  private static final Timer FIRST_TOKEN =
      Meters.longTimer(
              "run.first.token",
              "From a request's arrival to its run's first text, reasoning or tool call")
          .withTags();

  private final long arrival = RequestTelemetry.arrival();
  private boolean awaitsFirstToken;

  private TurnTelemetry() {}

  /** From here on, the request's spans and log lines name the run. */
  @SuppressWarnings("MustBeClosedChecker") // The request's thread ends with it.
  public static TurnTelemetry starting(StartRequest start) {
    Span.current()
        .setAttribute("talaria.run.id", start.getRunId())
        .setAttribute("talaria.tenant", start.getCaller().getTenant());
    Tracing.forRun(Context.current(), start.getRunId()).makeCurrent();
    return new TurnTelemetry();
  }

  /** A replay is as fast as the database, and would flatter the figures. */
  public TurnTelemetry accepted(boolean replayed) {
    if (!replayed) {
      ACCEPT.record(Meters.since(arrival));
      awaitsFirstToken = true;
    }
    return this;
  }

  @Override
  public void accept(RunEvent event) {
    if (awaitsFirstToken && (event.hasText() || event.hasReasoning() || event.hasToolStarted())) {
      awaitsFirstToken = false;
      FIRST_TOKEN.record(Meters.since(arrival));
    }
  }
}
