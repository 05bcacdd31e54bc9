package io.talaria.systemtests.sessions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.not;

import io.restassured.response.ValidatableResponse;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.User;
import io.talaria.systemtests.chat.Chat;
import io.talaria.systemtests.model.Gate;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import io.talaria.systemtests.model.ScriptedModel;
import io.talaria.systemtests.runs.Runs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompressionTest {
  private static final Reply OVERFLOW =
      Reply.error(400, "context_length_exceeded", "The prompt is too long");

  private final ScriptedModel model = Product.shared().model();
  private final User user = Chat.withAgent(Map.of("model", Map.of("context_length", 20_000)));
  private final Chat chat = new Chat(user);
  private final List<Reply> replies = new ArrayList<>();
  private final List<ModelRequest> summaryRequests = new ArrayList<>();
  private Reply summary;
  private final Script script = model.script(this::answer);

  CompressionTest() {
    summary = Reply.text(script.prompt("Done: task A."));
  }

  @Test
  void aLongTurnIsSummarisedAroundItsRequestAndNoStepIsDroppedUnread() {
    replies.add(Reply.text("A is finished."));
    chat.say(script.prompt("Do task A"));
    IntStream.range(0, 6)
        .forEach(
            step ->
                replies.add(Chat.shell("printf 'out%%s ' %d; yes | head -c 8000".formatted(step))));
    replies.add(Reply.text("B is finished."));

    assertThat(chat.say("Now do task B, exactly so")).isEqualTo("B is finished.");

    ModelRequest last = script.lastRequest();
    assertThat(summaryRequests).isNotEmpty();
    assertThat(last.toString())
        .contains("Done: task A.", "Now do task B, exactly so")
        .doesNotContain("Do task A", "out0");
    assertThat(last.toolResults()).hasSameSizeAs(last.toolCalls());
    assertThat(summaryRequests.toString() + last)
        .contains("out0", "out1", "out2", "out3", "out4", "out5");
    messages("").body("data", hasSize(16));
    messages("?include_compacted=false")
        .body("data[0].display_kind", is("summary"))
        .body("data", hasSize(lessThan(16)));
  }

  @Test
  void theProvidersCountAndTheOutputAllowanceDecideAndNotOurEstimate() {
    replies.addAll(
        List.of(
            Reply.text("One").withUsage(12_000, 5),
            Reply.text("Two").withUsage(12_000, 5),
            Reply.text("Three")));
    chat.say(script.prompt("First"));
    chat.say("Second");
    assertThat(summaryRequests).isEmpty();

    chat.field("max_tokens", 9_000).say("Third");

    assertThat(summaryRequests).hasSize(1);
    assertThat(script.lastRequest().lastMessage().text()).endsWith("Third");
  }

  @Test
  void anOverflowErrorIsAnsweredWithASummaryAndAnotherTry() {
    replies.addAll(List.of(Reply.text("One"), OVERFLOW, Reply.text("Two"), Reply.text("Three")));
    chat.say(script.prompt("First"));

    assertThat(chat.say("Second")).isEqualTo("Two");
    chat.say("Third");

    assertThat(script.lastRequest().messages().toString())
        .contains("Done: task A.", "Second")
        .doesNotContain("First");
  }

  @Test
  void aMessageThatCanNeverFitIsRefused() {
    replies.add(OVERFLOW);

    chat.attempt(Chat.message("user", script.prompt("Huge")))
        .statusCode(400)
        .body("error.code", is("context_length_exceeded"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"empty", "cut", "truncated", "refused"})
  void aSummaryThatFailsLosesNothing(String how) {
    summary =
        switch (how) {
          case "empty" -> Reply.empty();
          case "cut" -> Reply.text("Half a").thenCut();
          case "truncated" -> Reply.text("Half a").withFinish("length");
          default -> Reply.error(400, "No");
        };
    replies.addAll(List.of(Reply.text("One").withUsage(19_000, 5), Reply.text("Two")));
    chat.say(script.prompt("First"));

    assertThat(chat.say("Second")).isEqualTo("Two");

    assertThat(summaryRequests).isNotEmpty();
    assertThat(script.lastRequest().roles()).containsExactly("system", "user", "assistant", "user");
    chat.attempt(Chat.message("user", "/compress")).statusCode(greaterThan(399));
  }

  @Test
  void theCompressCommandSummarisesAtOnce() {
    replies.addAll(List.of(Reply.text("One"), Reply.text("Two")));
    assertThat(chat.say("/compress")).contains("nothing");
    chat.say(script.prompt("First"));

    assertThat(chat.say("/compress")).startsWith("Compressed");
    chat.say("Second");

    assertThat(script.lastRequest().messages().toString())
        .contains("Done: task A.")
        .doesNotContain("First", "/compress");
  }

  @Test
  void deletingARunAlsoErasesTheSummariesThatCoverIt() {
    replies.addAll(List.of(Reply.text("One"), Reply.text("Two"), Reply.text("Three")));
    String run =
        chat.send(Chat.message("user", "A secret " + script.marker()))
            .extract()
            .header("X-Talaria-Run-Id");
    chat.say(script.prompt("Second"));
    chat.say("/compress");

    user.api().delete("/v1/responses/" + run.replace("run_", "resp_")).then().statusCode(200);
    chat.say("Third");

    assertThat(script.lastRequest().messages().toString())
        .contains("Second")
        .doesNotContain("A secret", "Done: task A.");
    user.api().get("/api/sessions").then().body(not(containsString("A secret")));
  }

  @Test
  void aMessageThatWasRefusedSpoilsNoLaterTurnOfItsSession() {
    chat.header("X-Hermes-Session-Id", "s");
    replies.addAll(
        List.of(
            Reply.text("One"),
            OVERFLOW,
            OVERFLOW,
            Reply.error(400, "Broken image"),
            Reply.text("Two")));
    chat.say(script.prompt("First"));
    chat.attempt(Chat.message("user", "Huge")).statusCode(400);
    chat.attempt(Chat.message("user", "Broken")).statusCode(400);

    chat.say("Second");

    assertThat(script.lastRequest().messages("user").stream().map(ModelRequest.Message::text))
        .containsExactly(script.prompt("First"), "Second");
  }

  @Test
  void theCompressCommandWaitsBehindQueuedRunsAndDropsNone() {
    var gate = new Gate();
    var runs = new Runs(user);
    replies.addAll(List.of(Reply.hold(gate).thenText("One"), Reply.text("Two")));
    runs.start(Map.of("session_id", "s", "input", script.prompt("First")));
    runs.start(Map.of("session_id", "s", "input", "Second"));
    String compress = runs.start(Map.of("session_id", "s", "input", "/compress"));

    gate.release();
    runs.await(compress, "run.completed");

    user.api().get("/api/sessions/s/messages").then().body("data", hasSize(4));
  }

  private synchronized Reply answer(ModelRequest request) {
    if (request.toolNames().isEmpty()) {
      summaryRequests.add(request);
      return summary;
    }
    return replies.removeFirst();
  }

  private ValidatableResponse messages(String query) {
    return user.api().get("/api/sessions/" + chat.sessionId() + "/messages" + query).then();
  }
}
