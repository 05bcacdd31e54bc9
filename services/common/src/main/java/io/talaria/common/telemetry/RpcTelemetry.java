package io.talaria.common.telemetry;

import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.context.Context;

/** What the two ends of an RPC record alike. */
final class RpcTelemetry {
  static final Metadata.Key<String> TRACEPARENT =
      Metadata.Key.of(Tracing.TRACEPARENT, Metadata.ASCII_STRING_MARSHALLER);
  static final Metadata.Key<String> RUN_ID =
      Metadata.Key.of("talaria-run", Metadata.ASCII_STRING_MARSHALLER);

  private RpcTelemetry() {}

  static Span start(Context parent, MethodDescriptor<?, ?> method, SpanKind kind) {
    return Tracing.child(parent, method.getFullMethodName(), kind)
        .setAttribute("rpc.system.name", "grpc")
        .setAttribute("rpc.method", method.getFullMethodName());
  }

  static void end(Span span, Status status) {
    String code = status.getCode().name();
    if (!status.isOk() && status.getCode() != Status.Code.CANCELLED) {
      Tracing.fail(span, code);
    }
    span.setAttribute("rpc.response.status_code", code).end();
  }
}
