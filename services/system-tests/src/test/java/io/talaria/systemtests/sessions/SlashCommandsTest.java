package io.talaria.systemtests.sessions;

import static org.assertj.core.api.Assertions.assertThat;

import io.talaria.systemtests.Product;
import io.talaria.systemtests.User;
import io.talaria.systemtests.chat.Chat;
import io.talaria.systemtests.model.Gate;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import io.talaria.systemtests.model.ScriptedModel;
import io.talaria.systemtests.runs.Runs;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlashCommandsTest {
  private final ScriptedModel model = Product.shared().model();
  private final User user = Product.shared().newUser();
  private final Script script =
      model.script(request -> Reply.text("Answer " + request.messages("user").size()));

  @ParameterizedTest
  @ValueSource(strings = {"X-Unrelated", "X-Hermes-Session-Id", "X-OpenWebUI-Chat-Id"})
  void undoRetryAndNewMoveTheHistoryHoweverTheSessionIsFound(String header) {
    var chat = new Chat(user).header(header, "s");
    chat.say(script.prompt("One"));
    chat.say("Two");

    assertThat(chat.say("/undo")).contains("Two");
    chat.say("Three");
    assertThat(said()).containsExactly(script.prompt("One"), "Three");

    assertThat(chat.say("/retry")).isEqualTo("Answer 2");
    assertThat(script.requests()).hasSize(4);
    chat.say("Four");
    assertThat(said()).containsExactly(script.prompt("One"), "Three", "Four");

    chat.say("/new");
    assertThat(chat.say("/undo")).contains("nothing");
    chat.say(script.prompt("Fresh"));
    assertThat(said()).containsExactly(script.prompt("Fresh"));
  }

  @Test
  void aConversationIsResumedByItsTitle() {
    var chat = new Chat(user).header("X-Hermes-Session-Id", "s");
    chat.say(script.prompt("One"));
    chat.say("/title Big plans");
    chat.say("/reset");

    assertThat(chat.say("/title")).contains("no title");
    assertThat(chat.say("/resume")).contains("Big plans");
    assertThat(new Chat(Product.shared().newUser()).say("/resume Big plans"))
        .contains("no session");
    chat.say("/resume big plans");
    chat.say("Two");

    assertThat(said()).containsExactly(script.prompt("One"), "Two");
  }

  @Test
  void aModelAndAPersonalityLastForTheSessionEvenIfOtherChatsBeganAlike() {
    new Chat(user).say("/model custom:larger");
    var chat = new Chat(user);
    chat.say("/model custom:larger");
    assertThat(chat.say("/personality nobody")).contains("no such", "pirate");
    chat.say("/personality pirate");

    chat.say(script.prompt("One"));
    assertThat(script.lastRequest().model()).isEqualTo("larger");
    assertThat(script.lastRequest().systemPrompt()).contains("pirate");

    assertThat(chat.say("/model openai:unset")).startsWith("Nothing was changed");
    chat.say("/model default");
    chat.say("/personality none");
    chat.say("Two");
    assertThat(script.lastRequest().model()).isEqualTo(ScriptedModel.MODEL);
    assertThat(script.lastRequest().systemPrompt()).doesNotContain("pirate");
  }

  @Test
  void reportsNeedNoModelAndLoseNothingOfATranscriptThatWasUnknown() {
    var chat = new Chat(user);
    chat.transcript.addAll(
        List.of(
            Chat.message("user", script.prompt("Elsewhere")), Chat.message("assistant", "Yes")));
    assertThat(chat.say("/HELP")).contains("/undo", "/compress");
    chat.say("Two");

    assertThat(chat.say("/usage")).contains("Total tokens: 15");
    assertThat(chat.say("/insights --days 7")).contains("7 days", "| hermes-agent | 1 |");
    assertThat(chat.say("/insights soon")).contains("days must be");
    assertThat(chat.say("/status")).contains(chat.sessionId(), "custom:scripted", "idle");
    assertThat(script.requests()).hasSize(1);
    assertThat(said()).containsExactly(script.prompt("Elsewhere"), "Two");
  }

  @Test
  void stopGoesPastTheSessionsQueue() {
    var runs = new Runs(user);
    String run =
        runs.start(
            Map.of("session_id", "s", "input", model.script(Reply.hold(new Gate())).prompt("Go")));
    var chat = new Chat(user).header("X-Hermes-Session-Id", "s");

    assertThat(chat.say("/new")).contains("under way");
    assertThat(chat.say("/stop")).isEqualTo("Stopped.");

    runs.await(run, "run.cancelled");
    assertThat(chat.say("/stop")).isEqualTo("Nothing is running.");
  }

  @Test
  void aPathIsNoCommand() {
    assertThat(new Chat(user).say(script.prompt("/new/file.txt is missing"))).isEqualTo("Answer 1");
  }

  @Test
  void undoingTheFirstTurnKeepsTheTranscriptThatCameWithIt() {
    var chat = new Chat(user);
    chat.transcript.addAll(
        List.of(
            Chat.message("user", script.prompt("Elsewhere")), Chat.message("assistant", "Yes")));
    chat.say("Two");

    chat.say("/undo");
    chat.say("Three");

    assertThat(said()).containsExactly(script.prompt("Elsewhere"), "Three");
  }

  @Test
  void aNewConversationHasNoToDoList() {
    var item = Map.of("id", "1", "content", "Old chore", "status", "pending");
    Script before =
        model.script(Reply.call("todo", Map.of("todos", List.of(item))), Reply.text("Planned"));
    Script after = model.script(Reply.call("todo", Map.of()), Reply.text("Nothing"));
    var chat = new Chat(user);
    chat.say(before.prompt("Plan"));

    chat.say("/new");
    chat.say(after.prompt("What is left?"));

    assertThat(before.request(1).lastToolResult().toString()).contains("Old chore");
    assertThat(after.request(1).lastToolResult().path("todos").toString()).isEqualTo("[]");
  }

  private List<String> said() {
    return script.lastRequest().messages("user").stream().map(ModelRequest.Message::text).toList();
  }
}
