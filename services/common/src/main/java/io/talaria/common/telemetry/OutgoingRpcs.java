package io.talaria.common.telemetry;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientStreamTracer;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.context.Context;

/** Sends the calling thread's trace and run along with an RPC. */
public final class OutgoingRpcs implements ClientInterceptor {
  @Override
  public <Q, R> ClientCall<Q, R> interceptCall(
      MethodDescriptor<Q, R> method, CallOptions options, Channel next) {
    Context context = Context.current();
    // Unlike a listener, a tracer hears of the end even if the caller has stopped reading.
    var tracers =
        new ClientStreamTracer.Factory() {
          @Override
          public ClientStreamTracer newClientStreamTracer(
              ClientStreamTracer.StreamInfo info, Metadata headers) {
            return start(context, method, headers);
          }
        };
    return next.newCall(method, options.withStreamTracerFactory(tracers));
  }

  private static ClientStreamTracer start(
      Context context, MethodDescriptor<?, ?> method, Metadata headers) {
    Span span = RpcTelemetry.start(context, method, SpanKind.CLIENT);
    String traceparent = Tracing.traceparent(context.with(span));
    if (traceparent != null) {
      headers.put(RpcTelemetry.TRACEPARENT, traceparent);
    }
    String runId = Tracing.runId(context);
    if (runId != null) {
      headers.put(RpcTelemetry.RUN_ID, runId);
    }
    return new ClientStreamTracer() {
      @Override
      public void streamClosed(Status status) {
        RpcTelemetry.end(span, status);
      }
    };
  }
}
