package io.talaria.sandbox;

import io.micrometer.core.instrument.Meter.MeterProvider;
import io.micrometer.core.instrument.Timer;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.talaria.common.telemetry.Meters;
import io.talaria.common.telemetry.Tracing;
import io.talaria.sandbox.backend.Backend;
import io.talaria.sandbox.backend.Sandbox;
import io.talaria.sandbox.backend.WorkspaceId;
import java.io.IOException;
import java.util.function.Supplier;

/** How many sandboxes are awake, and how waking one goes. Commands are counted as RPCs. */
final class SandboxTelemetry {
  private static final MeterProvider<Timer> WAKES =
      Meters.longTimer("sandbox.wake", "Starts of sandboxes");

  private SandboxTelemetry() {}

  static void serve(int maxAwake, Supplier<Number> awake) {
    Meters.gauge(
        "sandboxes.max.awake", "Sandboxes that this replica may keep awake", () -> maxAwake);
    Meters.gauge("sandboxes.awake", "Sandboxes that this replica keeps awake", awake);
  }

  static Sandbox wake(Backend backend, WorkspaceId workspace) throws IOException {
    Span span =
        Tracing.child("wake sandbox", SpanKind.INTERNAL)
            .setAttribute("talaria.sandbox.backend", backend.name());
    long start = System.nanoTime();
    Timer outcome = WAKES.withTags("backend", backend.name(), "outcome", "failed");
    try {
      Sandbox sandbox = backend.wake(workspace);
      outcome = WAKES.withTags("backend", backend.name(), "outcome", "ok");
      return sandbox;
    } catch (IOException | RuntimeException failure) {
      Tracing.fail(span, Tracing.errorType(failure));
      throw failure;
    } finally {
      span.end();
      outcome.record(Meters.since(start));
    }
  }
}
