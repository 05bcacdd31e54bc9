package io.talaria.providers.attempts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import io.talaria.common.problems.ProblemException;
import io.talaria.proto.ModelEvent;
import io.talaria.proto.ModelOptions;
import io.talaria.proto.ModelReply;
import io.talaria.proto.Problem;
import io.talaria.providers.Settings;
import io.talaria.providers.catalogue.Routes;
import io.talaria.providers.chat.ChatCompletions;
import io.talaria.providers.http.ProviderHttp;
import io.talaria.providers.transport.ModelCall;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.dns.AddressResolverOptions;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What needs settings of its own or a hand on the socket, against servers on loopback. */
@Timeout(120)
class ConnectionsTest {
  private static final String TEXT = "data: {\"choices\":[{\"delta\":{\"content\":\"Hi\"}}]}\n\n";
  private static final String FINISH = "data: {\"choices\":[{\"finish_reason\":\"stop\"}]}\n\n";
  private static final Map<String, String> IMPATIENT =
      Map.of("TALARIA_PROVIDER_IDLE_TIMEOUT", "1500ms");

  private final Vertx vertx =
      Vertx.vertx(
          new VertxOptions()
              .setAddressResolverOptions(
                  new AddressResolverOptions()
                      .setHostsValue(Buffer.buffer("127.0.0.1 provider.test\n"))));
  private final List<HttpServerRequest> requests = new CopyOnWriteArrayList<>();
  private final List<ModelEvent> events = new CopyOnWriteArrayList<>();

  @AfterEach
  void stop() {
    vertx.close().toCompletionStage().toCompletableFuture().join();
  }

  @Test
  void aProviderThatSendsOnlyKeepAlivesTimesOutAfterOneRetry() {
    int port =
        serve(
            request -> {
              var response = request.response().setChunked(true);
              long timer =
                  vertx.setPeriodic(
                      50,
                      _ -> response.write(": wait\n\ndata: {\"choices\":[{\"delta\":{}}]}\n\n"));
              response.closeHandler(_ -> vertx.cancelTimer(timer));
            });

    assertThat(failure(model(port, IMPATIENT)).getKind()).isEqualTo(Problem.Kind.UPSTREAM_TIMEOUT);
    assertThat(requests).hasSize(2);
    await().until(() -> requests.stream().allMatch(request -> request.response().closed()));
  }

  @Test
  void aStallCutsAReplyUnlessItHadFinished() {
    int unfinished = serve(request -> request.response().setChunked(true).write(TEXT));
    int finished = serve(request -> request.response().setChunked(true).write(TEXT + FINISH));

    assertThat(model(unfinished, IMPATIENT).get().getCutReason()).contains("timed out");
    assertThat(model(finished, IMPATIENT).get().getFinish()).isEqualTo(ModelReply.Finish.COMPLETE);
  }

  @Test
  void aLongRetryAfterIsAnnouncedInFullAndCanBeCancelled() {
    int port =
        serve(
            request -> request.response().setStatusCode(429).putHeader("Retry-After", "170").end());
    var outcome = new CompletableFuture<ModelReply>();
    outcome.completeAsync(
        model(port, Map.of()),
        task -> {
          Thread caller = Thread.startVirtualThread(task);
          await().atMost(Duration.ofMinutes(1)).until(() -> !events.isEmpty());
          caller.interrupt();
        });

    assertThat(outcome.handle((_, failure) -> failure).join())
        .hasRootCauseInstanceOf(CancellationException.class);
    assertThat(events.getFirst().getRetry().getWaitMillis()).isGreaterThanOrEqualTo(170_000);
    assertThat(requests).hasSize(1);
  }

  @Test
  void aRedirectIsNotFollowed() {
    int elsewhere = serve(request -> request.response().end(TEXT + FINISH));
    int port =
        serve(
            request ->
                request
                    .response()
                    .setStatusCode(307)
                    .putHeader("Location", "http://127.0.0.1:" + elsewhere)
                    .end());

    assertThat(failure(model(port, Map.of())).getMessage()).contains("HTTP 307", "OPENAI_BASE_URL");
    assertThat(requests).hasSize(1);
  }

  @Test
  void anHttpsProviderIsReachedThroughTheProxyWhichNeverSeesTheKey() {
    int proxy = serve(request -> request.response().setStatusCode(403).end());
    String provider = "provider.test:" + serve(request -> request.response().end());
    var settings =
        Map.of(
            "OPENAI_BASE_URL", "https://" + provider + "/v1",
            "OPENAI_API_KEY", "the-key",
            "HTTPS_PROXY", "http://me:p%40ss@127.0.0.1:" + proxy);

    assertThat(failure(model(proxy, settings)).getCode()).isEqualTo("provider_unreachable");
    HttpServerRequest connect = requests.getFirst();
    assertThat(connect.method() + " " + connect.uri()).isEqualTo("CONNECT " + provider);
    assertThat(connect.getHeader("Proxy-Authorization")).isEqualTo("Basic bWU6cEBzcw==");
    assertThat(connect.getHeader("Authorization")).isNull();
  }

  @Test
  void oneConnectionServesReplyAfterReply() {
    var model =
        model(
            serve(request -> request.response().end(TEXT + FINISH + "data: [DONE]\n\n")),
            Map.of("TALARIA_PROVIDER_CONNECTIONS", "1"));

    for (int i = 0; i < 20; i++) {
      model.get();
    }

    assertThat(requests.stream().map(HttpServerRequest::connection).distinct()).hasSize(1);
  }

  @Test
  void twoThousandRepliesStreamAtOnce() throws Exception {
    int streams = 2_000;
    int port =
        serve(
            request -> {
              request.response().setChunked(true).write(TEXT);
              if (requests.size() == streams) {
                requests.forEach(each -> each.response().end(FINISH));
              }
            });
    Callable<ModelReply> ask = model(port, Map.of())::get;

    try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
      assertThat(threads.invokeAll(Collections.nCopies(streams, ask)))
          .allMatch(reply -> reply.resultNow().getFinish() == ModelReply.Finish.COMPLETE);
    }
  }

  private int serve(Handler<HttpServerRequest> answer) {
    return vertx
        .createHttpServer(new HttpServerOptions().setAcceptBacklog(4_096))
        .requestHandler(
            request -> {
              requests.add(request);
              answer.handle(request);
            })
        .listen(0, "127.0.0.1")
        .toCompletionStage()
        .toCompletableFuture()
        .join()
        .actualPort();
  }

  private Supplier<ModelReply> model(int port, Map<String, String> more) {
    var environment =
        new HashMap<>(
            Map.of(
                "OPENAI_BASE_URL",
                "http://127.0.0.1:" + port,
                "TALARIA_PROVIDER_RETRY_DELAY",
                "1ms"));
    environment.putAll(more);
    Settings settings = Settings.of(environment);
    var http = new ProviderHttp(vertx, settings.config(), settings.variables());
    var attempts = new Attempts(List.of(new ChatCompletions(http)), settings.config());
    var route = new Routes(settings.config(), settings.variables()).resolve("m");
    var call = new ModelCall(route, List.of(), List.of(), ModelOptions.getDefaultInstance());
    return () -> attempts.reply(call, events::add);
  }

  private static Problem failure(Supplier<ModelReply> model) {
    return catchThrowableOfType(ProblemException.class, model::get).problem();
  }
}
