package io.talaria.common.telemetry;

import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.TracerProvider;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Problem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Starts spans and carries their context. Only a request begins a trace, so code that chores share
 * with requests leaves no stray ones. Spans hold names, ids and counts, never anybody's text.
 */
public final class Tracing {
  /** The W3C header, which is also the form in which a context is stored. */
  public static final String TRACEPARENT = "traceparent";

  private static final String SCOPE = "io.talaria";
  private static final ContextKey<String> RUN_ID = ContextKey.named("talaria.run.id");
  private static final TextMapGetter<String> ONLY_TRACEPARENT =
      new TextMapGetter<>() {
        @Override
        public Iterable<String> keys(String traceparent) {
          return List.of(TRACEPARENT);
        }

        @Override
        public @Nullable String get(@Nullable String traceparent, String key) {
          return key.equals(TRACEPARENT) ? traceparent : null;
        }
      };

  private static volatile Tracer tracer = TracerProvider.noop().get(SCOPE);

  private Tracing() {}

  static void use(TracerProvider provider) {
    tracer = provider.get(SCOPE);
  }

  /** A request's span. It begins a trace unless the client sent its own. */
  public static Span request(String name, @Nullable String traceparent) {
    return tracer
        .spanBuilder(name)
        .setSpanKind(SpanKind.SERVER)
        .setParent(resume(traceparent))
        .startSpan();
  }

  /** A span within this thread's trace, or one that does nothing if there is no trace. */
  public static Span child(String name, SpanKind kind) {
    return child(Context.current(), name, kind);
  }

  public static Span child(Context parent, String name, SpanKind kind) {
    if (!Span.fromContext(parent).getSpanContext().isValid()) {
      return Span.getInvalid();
    }
    Span span = tracer.spanBuilder(name).setSpanKind(kind).setParent(parent).startSpan();
    String runId = runId(parent);
    return runId == null ? span : span.setAttribute("talaria.run.id", runId);
  }

  /** Does the work as the span, and ends the span. */
  public static <T> T within(Span span, Supplier<T> work) {
    try (var _ = span.makeCurrent()) {
      return work.get();
    } catch (CancellationException notAFault) {
      throw notAFault;
    } catch (RuntimeException failure) {
      fail(span, errorType(failure));
      throw failure;
    } finally {
      span.end();
    }
  }

  /** Starts each task on a new virtual thread, in the trace and run that this thread is in now. */
  public static Executor virtualThreads() {
    Executor threads = Thread::startVirtualThread;
    return Context.current().wrap(threads);
  }

  /** Takes no message, since messages quote what users and models wrote. */
  public static void fail(Span span, String errorType) {
    span.setStatus(StatusCode.ERROR).setAttribute("error.type", errorType);
  }

  public static String errorType(Throwable failure) {
    return ProblemException.problemOf(failure)
        .map(Problem::getCode)
        .orElseGet(() -> failure.getClass().getName());
  }

  public static @Nullable String traceparent() {
    return traceparent(Context.current());
  }

  /** The context in a form to store or send. Null outside a trace. */
  public static @Nullable String traceparent(Context context) {
    if (!Span.fromContext(context).getSpanContext().isValid()) {
      return null;
    }
    var headers = new HashMap<String, String>();
    W3CTraceContextPropagator.getInstance().inject(context, headers, Tracing::put);
    return headers.get(TRACEPARENT);
  }

  /** The context that was stored or sent. It has no trace if that is null or malformed. */
  public static Context resume(@Nullable String traceparent) {
    return W3CTraceContextPropagator.getInstance()
        .extract(Context.root(), traceparent, ONLY_TRACEPARENT);
  }

  /** Spans, log lines and RPCs in the returned context name the run, traced or not. */
  public static Context forRun(Context context, String runId) {
    return context.with(RUN_ID, runId);
  }

  static @Nullable String runId(Context context) {
    return context.get(RUN_ID);
  }

  private static void put(@Nullable Map<String, String> headers, String name, String value) {
    if (headers != null) {
      headers.put(name, value);
    }
  }
}
