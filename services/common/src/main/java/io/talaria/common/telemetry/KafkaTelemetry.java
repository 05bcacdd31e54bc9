package io.talaria.common.telemetry;

import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.context.Context;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps an event in the trace that caused it, from the outbox to its consumer. */
public final class KafkaTelemetry {
  private KafkaTelemetry() {}

  /** {@code send} is given the record's traceparent header, or null if it is to have none. */
  public static CompletionStage<Void> send(
      String topic,
      @Nullable String storedTraceparent,
      Function<@Nullable String, CompletionStage<Void>> send) {
    Span span = start("send", topic, storedTraceparent, SpanKind.PRODUCER);
    return send.apply(Tracing.traceparent(Context.root().with(span)))
        .whenComplete(
            (_, failure) -> {
              if (failure != null) {
                Tracing.fail(span, Tracing.errorType(failure));
              }
              span.end();
            });
  }

  public static void process(String topic, @Nullable String traceparent, Runnable work) {
    Tracing.within(
        start("process", topic, traceparent, SpanKind.CONSUMER),
        () -> {
          work.run();
          return true;
        });
  }

  private static Span start(
      String operation, String topic, @Nullable String traceparent, SpanKind kind) {
    return Tracing.child(Tracing.resume(traceparent), operation + " " + topic, kind)
        .setAttribute("messaging.system", "kafka")
        .setAttribute("messaging.operation.name", operation)
        .setAttribute("messaging.operation.type", operation)
        .setAttribute("messaging.destination.name", topic);
  }
}
