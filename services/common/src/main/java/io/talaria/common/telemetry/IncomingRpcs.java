package io.talaria.common.telemetry;

import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Meter.MeterProvider;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.context.Context;
import io.quarkus.grpc.GlobalInterceptor;
import jakarta.inject.Singleton;
import java.util.concurrent.atomic.AtomicBoolean;

/** Counts the RPCs that this process serves, and runs each in its caller's trace and run. */
@Singleton
@GlobalInterceptor
final class IncomingRpcs implements ServerInterceptor {
  private static final MeterProvider<Counter> SERVED =
      Meters.counter("rpcs", "RPCs served, by method and gRPC status");

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    Context sent = Tracing.resume(headers.get(RpcTelemetry.TRACEPARENT));
    String runId = headers.get(RpcTelemetry.RUN_ID);
    var observed = new Observed<>(call, runId == null ? sent : Tracing.forRun(sent, runId));
    try (var _ = observed.context.makeCurrent()) {
      return new SimpleForwardingServerCallListener<>(next.startCall(observed, headers)) {
        // The method of a call with one request is invoked from here.
        @Override
        public void onHalfClose() {
          try (var _ = observed.context.makeCurrent()) {
            super.onHalfClose();
          }
        }

        @Override
        public void onCancel() {
          observed.end(Status.CANCELLED);
          super.onCancel();
        }
      };
    }
  }

  private static final class Observed<Q, R> extends SimpleForwardingServerCall<Q, R> {
    private final Context context;
    private final AtomicBoolean ended = new AtomicBoolean();

    Observed(ServerCall<Q, R> call, Context parent) {
      super(call);
      context =
          parent.with(RpcTelemetry.start(parent, call.getMethodDescriptor(), SpanKind.SERVER));
    }

    @Override
    public void close(Status status, Metadata trailers) {
      super.close(status, trailers);
      end(status);
    }

    void end(Status status) {
      if (ended.compareAndSet(false, true)) {
        RpcTelemetry.end(Span.fromContext(context), status);
        String method = getMethodDescriptor().getFullMethodName();
        SERVED.withTags("method", method, "code", status.getCode().name()).increment();
      }
    }
  }
}
