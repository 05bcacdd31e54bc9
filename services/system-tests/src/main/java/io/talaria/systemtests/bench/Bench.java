package io.talaria.systemtests.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import io.talaria.systemtests.model.ScriptedModel;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;

/** Measures the packaged product, as {@code make run} starts it, beside the model on its own. */
public final class Bench {
  private static final String ANSWER = "Hello";
  private static final int CLIENTS = 32;
  private static final int STREAMS = 1_000;
  private static final int TOKENS = 100;
  private static final Duration TOKEN_GAP = Duration.ofMillis(200);
  private static final Duration STREAM_GAP = Duration.ofMillis(10);

  private final ScriptedModel model;
  private final Endpoint talaria;
  private final Endpoint direct;
  private final List<Samples> measured = new ArrayList<>();

  private Bench(Product product, Vertx vertx) {
    model = product.model();
    model.answerUnmarked(Reply.from(Bench::answer));
    // A stored key, unlike the operator's, is looked up for each request.
    talaria = new Endpoint(vertx, product.url() + "/v1", product.newUser().key());
    direct = new Endpoint(vertx, model.baseUrl(), ScriptedModel.API_KEY);
  }

  public static void main(String[] arguments) {
    Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    List<String> errors;
    try (Product product = Product.configure().with("TALARIA_JAVA_OPTS", "").start()) {
      errors = new Bench(product, vertx).run();
    }
    System.out.println("\nErrors: " + errors.size());
    errors.stream().distinct().limit(5).forEach(System.out::println);
    System.exit(errors.isEmpty() ? 0 : 1);
  }

  private List<String> run() {
    System.out.println("Warming up for a minute.\n");
    rate(talaria, Duration.ofSeconds(55));
    rate(direct, Duration.ofSeconds(3));
    inTurn(talaria, "shell", 50);

    System.out.println("| Measure | Talaria | The model alone |\n|---|--:|--:|");
    row(
        "Plain turn in a new session, p50",
        inTurn(talaria, "Hi", 1_000),
        inTurn(direct, "Hi", 1_000));
    row("Turn with one shell command, p50", inTurn(talaria, "shell", 200), "");
    Duration period = Duration.ofSeconds(10);
    row("Turns per second, " + CLIENTS + " clients", rate(talaria, period), rate(direct, period));
    row("First request to the model", firstRequestSize(), "");
    row("Turn 200 of a session against turn 20, p50", growth(), "");
    row("%,d streams at 5 tokens/s: a token's delay, p50".formatted(STREAMS), heldStreams(), "");
    return measured.stream().flatMap(samples -> samples.errors().stream()).toList();
  }

  private static Reply answer(ModelRequest request) {
    if (request.lastMessage().role().equals("tool")) {
      return Reply.text(request.lastToolResult().path("output").asText().strip());
    }
    return switch (request.lastMessage().text()) {
      case "shell" -> Reply.call("terminal", Map.of("command", "echo " + ANSWER));
      case "slow" -> slowReply();
      default -> Reply.text(ANSWER);
    };
  }

  /** Each token is the time at which it was sent. */
  private static Reply slowReply() {
    Reply reply = Reply.empty();
    for (int token = 0; token < TOKENS; token++) {
      reply = reply.thenPause(TOKEN_GAP).thenText(() -> System.nanoTime() + " ");
    }
    return reply;
  }

  private String inTurn(Endpoint endpoint, String prompt, int turns) {
    Samples samples = samples();
    for (int turn = 0; turn < turns; turn++) {
      samples.time(() -> endpoint.turn(prompt, ""), ANSWER);
    }
    return samples.summary();
  }

  private String rate(Endpoint endpoint, Duration period) {
    Samples samples = samples();
    long start = System.nanoTime();
    together(
        CLIENTS,
        _ -> {
          while (System.nanoTime() - start < period.toNanos()) {
            samples.time(() -> endpoint.turn("Hi", ""), ANSWER);
          }
        });
    return "%,.0f".formatted(samples.count() * 1e9 / (System.nanoTime() - start));
  }

  private String firstRequestSize() {
    Script script = model.script(Reply.text(ANSWER));
    samples().time(() -> talaria.turn(script.marker(), ""), ANSWER);
    return "%,d bytes".formatted(script.request(0).toString().getBytes(UTF_8).length);
  }

  private String growth() {
    Samples early = samples();
    Samples late = samples();
    Samples between = samples();
    for (String session : List.of("a", "b", "c")) {
      for (int turn = 1; turn <= 205; turn++) {
        Samples samples = turn > 195 ? late : turn > 15 && turn <= 25 ? early : between;
        samples.time(() -> talaria.turn("Hi", session), ANSWER);
      }
    }
    return "%.1f ms against %.1f ms".formatted(late.millisAt(50), early.millisAt(50));
  }

  private String heldStreams() {
    Samples delays = samples();
    Samples streams = samples();
    together(
        STREAMS,
        client -> {
          LockSupport.parkNanos(client * STREAM_GAP.toNanos());
          streams.time(() -> Integer.toString(slowTurn(delays)), Integer.toString(TOKENS));
        });
    return delays.summary();
  }

  /** Returns how many tokens came. */
  private int slowTurn(Samples delays) {
    var tokens = new AtomicInteger();
    talaria.stream(
        "slow",
        "",
        piece ->
            piece
                .replace(' ', '\n')
                .lines()
                .forEach(
                    sentAt -> {
                      delays.add(System.nanoTime() - Long.parseLong(sentAt));
                      tokens.incrementAndGet();
                    }));
    return tokens.get();
  }

  private Samples samples() {
    measured.add(new Samples());
    return measured.getLast();
  }

  private static void together(int clients, IntConsumer work) {
    try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
      for (int client = 0; client < clients; client++) {
        int number = client;
        threads.execute(() -> work.accept(number));
      }
    }
  }

  private static void row(String measure, String talaria, String alone) {
    System.out.printf("| %s | %s | %s |%n", measure, talaria, alone);
  }
}
