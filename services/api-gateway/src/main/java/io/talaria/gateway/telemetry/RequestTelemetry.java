package io.talaria.gateway.telemetry;

import io.micrometer.core.instrument.Meter.MeterProvider;
import io.micrometer.core.instrument.Timer;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.talaria.common.telemetry.Meters;
import io.talaria.common.telemetry.Tracing;
import io.talaria.gateway.signin.Open;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.container.ResourceInfo;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;

/** Times every request by its route's template, and traces those that need a key. */
@Singleton
public final class RequestTelemetry {
  private static final MeterProvider<Timer> REQUESTS =
      Meters.longTimer("http.request", "Requests to the API, until the last byte of the answer");
  private static final Set<String> METHODS =
      Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");
  private static final String KEY = "talaria.telemetry";
  private static final ContextKey<Long> ARRIVAL = ContextKey.named("talaria.arrival");
  private static final int BEFORE_CORS = 1_000;
  // As nginx logs a client that went before it had an answer.
  private static final int HUNG_UP = 499;

  private final Map<Method, String> routes = new ConcurrentHashMap<>();

  private static final class Exchange {
    final long arrival = System.nanoTime();
    volatile String route = "(none)";
    volatile Span span = Span.getInvalid();
    volatile boolean ended;
  }

  /** The {@code System.nanoTime()} at which this thread's request arrived. */
  static long arrival() {
    return Objects.requireNonNullElseGet(Context.current().get(ARRIVAL), System::nanoTime);
  }

  void watchEveryRequest(@Observes Filters filters) {
    filters.register(
        http -> {
          // A request that is rerouted comes by again.
          if (http.get(KEY) == null) {
            var exchange = new Exchange();
            http.put(KEY, exchange).addEndHandler(_ -> end(http, exchange));
          }
          http.next();
        },
        BEFORE_CORS);
  }

  @ServerRequestFilter(priority = Priorities.AUTHENTICATION - 1)
  @SuppressWarnings("MustBeClosedChecker") // The request's thread ends with it.
  public void matched(ResourceInfo resource, RoutingContext http) {
    Exchange exchange = Objects.requireNonNull(http.get(KEY));
    Method target = resource.getResourceMethod();
    exchange.route = routes.computeIfAbsent(target, RequestTelemetry::template);
    if (target.isAnnotationPresent(Open.class) || !Thread.currentThread().isVirtual()) {
      return;
    }
    String method = method(http);
    exchange.span =
        Tracing.request(
                method + " " + exchange.route, http.request().getHeader(Tracing.TRACEPARENT))
            .setAttribute("http.request.method", method)
            .setAttribute("http.route", exchange.route);
    if (exchange.ended) {
      exchange.span.end();
    }
    Context.root().with(exchange.span).with(ARRIVAL, exchange.arrival).makeCurrent();
  }

  private static void end(RoutingContext http, Exchange exchange) {
    exchange.ended = true;
    int code = http.response().headWritten() ? http.response().getStatusCode() : HUNG_UP;
    String status = Integer.toString(code);
    if (code >= 500) {
      Tracing.fail(exchange.span, status);
    }
    exchange.span.setAttribute("http.response.status_code", code).end();
    REQUESTS
        .withTags("method", method(http), "route", exchange.route, "status", status)
        .record(Meters.since(exchange.arrival));
  }

  private static String method(RoutingContext http) {
    String method = http.request().method().name();
    return METHODS.contains(method) ? method : "_OTHER";
  }

  private static String template(Method target) {
    return ("/" + pathOf(target.getDeclaringClass()) + "/" + pathOf(target))
        .replaceAll(":[^}]*}", "}")
        .replaceAll("/+", "/")
        .replaceFirst("(?<=.)/$", "");
  }

  private static String pathOf(AnnotatedElement element) {
    Path path = element.getAnnotation(Path.class);
    return path == null ? "" : path.value();
  }
}
