package io.talaria.systemtests;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;

/** An OTLP receiver on loopback, which keeps every export of traces as it came. */
public final class Collector {
  private static final Once<Collector> SHARED = new Once<>(Collector::new);

  private final Queue<byte[]> exports = new ConcurrentLinkedQueue<>();
  private final HttpServer server;

  private Collector() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext("/v1/traces", this::receive);
    // Its thread is a daemon only if a daemon starts it.
    CompletableFuture.runAsync(server::start, Thread::startVirtualThread).join();
  }

  public static Collector shared() {
    return SHARED.get();
  }

  /** The variables that make Talaria send its traces here, and soon. */
  public Map<String, String> environment() {
    return Map.of(
        "OTEL_EXPORTER_OTLP_ENDPOINT",
        "http://127.0.0.1:" + server.getAddress().getPort(),
        "OTEL_BSP_SCHEDULE_DELAY",
        "250");
  }

  /** Each is an {@code ExportTraceServiceRequest}. */
  public List<byte[]> exports() {
    return List.copyOf(exports);
  }

  private void receive(HttpExchange exchange) throws IOException {
    try (exchange) {
      exports.add(exchange.getRequestBody().readAllBytes());
      exchange.sendResponseHeaders(200, -1);
    }
  }
}
