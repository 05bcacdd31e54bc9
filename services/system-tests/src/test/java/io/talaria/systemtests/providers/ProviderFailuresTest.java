package io.talaria.systemtests.providers;

import static io.talaria.systemtests.providers.Frames.DONE;
import static io.talaria.systemtests.providers.Frames.finish;
import static io.talaria.systemtests.providers.Frames.json;
import static io.talaria.systemtests.providers.Frames.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import io.restassured.response.ValidatableResponse;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import io.talaria.systemtests.model.ScriptedModel;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ProviderFailuresTest {
  private static final String KEY = ScriptedModel.API_KEY;
  private static final String ERROR_FRAME =
      json("{'error':{'code':502,'message':'Upstream died'}}");

  private final Product product = Product.shared();

  static Stream<Arguments> failures() {
    return Stream.of(
        argumentSet(
            "a refused key", Reply.error(401, "Bad key " + KEY), 502, "provider_auth_failed", 1),
        argumentSet(
            "a spent quota",
            Reply.error(429, "insufficient_quota", "Pay"),
            502,
            "provider_quota_exhausted",
            1),
        argumentSet(
            "an unknown model",
            Reply.error(404, "No such model"),
            502,
            "provider_model_not_found",
            1),
        argumentSet(
            "a bad option",
            Reply.error(400, "Bad seed from " + KEY),
            400,
            "provider_rejected_request",
            1),
        argumentSet(
            "a full context",
            Reply.error(400, "prompt is too long"),
            400,
            "context_length_exceeded",
            1),
        argumentSet("a rate limit", Reply.error(429, "Slow down"), 429, "provider_rate_limited", 4),
        argumentSet("an outage", Reply.error(503, "Down for " + KEY), 502, "provider_error", 4),
        argumentSet("an error frame", Reply.frames(ERROR_FRAME, DONE), 502, "provider_error", 4),
        argumentSet(
            "an error with status 200",
            Reply.http(200, "application/json", ERROR_FRAME),
            502,
            "provider_error",
            4),
        argumentSet(
            "an error event",
            Reply.http(200, "text/event-stream", "event: error\ndata: Busy\n\n"),
            502,
            "provider_error",
            4),
        argumentSet(
            "a web page",
            Reply.http(200, "text/html", "<html>Sign in</html>"),
            502,
            "provider_bad_response",
            4),
        argumentSet("a hang-up", Reply.empty().thenCut(), 502, "provider_stream_cut", 4),
        argumentSet("empty replies", Reply.empty(), 502, "provider_empty_reply", 4),
        argumentSet(
            "an endless reply",
            Reply.call("todo", "x".repeat(8_000_001)),
            502,
            "provider_reply_too_large",
            1));
  }

  @ParameterizedTest
  @MethodSource("failures")
  void aFailureHasATrueStatusAndNoKeyAfterBoundedAttempts(
      Reply failure, int status, String code, int attempts) {
    Script script = product.model().always(failure);

    turn(script).statusCode(status).body("error.code", is(code)).body(not(containsString(KEY)));

    assertThat(script.requests()).hasSize(attempts);
    assertThat(product.launcher().output()).doesNotContain(KEY);
  }

  static Stream<Named<Reply>> brokenAfterText() {
    return Stream.of(
        named("a closed connection", Reply.text("One,").thenCut()),
        named("a body that just ends", Reply.frames(text("One,"))),
        named("an error frame", Reply.frames(text("One,"), ERROR_FRAME, finish("stop"), DONE)),
        named("a finish reason of error", Reply.text("One,").withFinish("error")),
        named(
            "half a chunk",
            Reply.frames(text("One,"), text("lost").substring(0, 45), finish("stop"), DONE)));
  }

  @ParameterizedTest
  @MethodSource("brokenAfterText")
  void aBrokenReplyIsContinuedAndNeverTakenForTheAnswer(Reply broken) {
    Script script = product.model().script(broken, Reply.text(" two."));

    turn(script).statusCode(200).body("choices[0].message.content", is("One, two."));

    assertThat(script.request(1).messages("assistant").getFirst().text()).isEqualTo("One,");
  }

  @Test
  void aReplyThatAlwaysBreaksFailsWithItsCause() {
    turn(product.model().always(Reply.frames(text("One,"), ERROR_FRAME)))
        .statusCode(502)
        .body("error.message", containsString("Upstream died"));
  }

  @Test
  void aRetryInAnOpenStreamIsAnnouncedOutsideTheText() {
    Script script =
        product
            .model()
            .script(
                Reply.call("todo", "{}"),
                Reply.error(429, "Slow down").withHeader("Retry-After", "1"),
                Reply.text("Done"));
    var body = Product.chat(script.prompt("Go"));
    body.put("stream", true);

    try (var stream = product.stream("/v1/chat/completions", body)) {
      assertThat(stream.content()).isEqualTo("Done");
      assertThat(stream.await(event -> event.name().equals("hermes.status")).data())
          .contains("Slow down", "Trying again");
    }
  }

  @Test
  void aRetryAfterTooLongToWaitOutIsPassedToTheClient() {
    Script script =
        product.model().always(Reply.error(429, "Later").withHeader("Retry-After", "3600"));

    turn(script).statusCode(429).header("Retry-After", "3600");

    assertThat(script.requests()).hasSize(1);
  }

  private ValidatableResponse turn(Script script) {
    return product
        .api()
        .body(Product.chat(script.prompt("Go")))
        .post("/v1/chat/completions")
        .then();
  }
}
