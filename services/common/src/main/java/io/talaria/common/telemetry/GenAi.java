package io.talaria.common.telemetry;

import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.context.Context;
import io.talaria.proto.Usage;

/** What the spans of agents, models and tools share in OpenTelemetry's GenAI conventions. */
public final class GenAi {
  private GenAi() {}

  public static Span start(Context parent, String operation, String subject, SpanKind kind) {
    return Tracing.child(parent, operation + " " + subject, kind)
        .setAttribute("gen_ai.operation.name", operation);
  }

  public static void setUsage(Span span, Usage usage) {
    span.setAttribute("gen_ai.usage.input_tokens", usage.getInputTokens())
        .setAttribute("gen_ai.usage.output_tokens", usage.getOutputTokens())
        .setAttribute("gen_ai.usage.cache_read.input_tokens", usage.getCacheReadTokens())
        .setAttribute("gen_ai.usage.cache_creation.input_tokens", usage.getCacheWriteTokens())
        .setAttribute("gen_ai.usage.reasoning.output_tokens", usage.getReasoningTokens());
  }
}
