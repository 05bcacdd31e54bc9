package io.talaria.systemtests.chat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.hamcrest.Matchers.startsWith;

import io.restassured.response.ValidatableResponse;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import io.talaria.systemtests.model.ScriptedModel;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What frontends that keep their own history get. */
class FrontendsTest {
  private static final List<Object> ALARM =
      List.of(
          Map.of(
              "type",
              "function",
              "function",
              Map.of("name", "set_alarm", "parameters", Map.of("type", "object"))));

  private final Product product = Product.shared();
  private final ScriptedModel model = product.model();
  private final User user = product.newUser();

  @Test
  void aTranscriptSentBackContinuesItsSessionWithItsToolResultsAndTheSamePrefix() {
    Script script =
        model.script(
            Chat.shell("echo hidden-$((6*7))"), Reply.text("Ran it."), Reply.text("It was 42."));
    var chat = new Chat(user);
    chat.say(script.prompt("Run it"));
    String session = chat.sessionId();

    chat.say("What was it?");

    assertThat(chat.sessionId()).isEqualTo(session);
    assertThat(script.request(2).lastToolResult().toString()).contains("hidden-42");
    assertThat(script.request(2).messages())
        .startsWith(script.request(1).messages().toArray(ModelRequest.Message[]::new));
    user.api().get("/api/sessions").then().body("data.message_count", contains(6));
  }

  @Test
  void soDoesAStreamedOneWithItsTextBetweenToolCalls() {
    Script script =
        model.script(
            Reply.text("Looking.").thenCall("todo", "{}"), Reply.text("Done. "), Reply.text("Yes"));
    var body = Product.chat(script.prompt("Go"));
    body.put("stream", true);
    var chat = new Chat(user);
    chat.transcript.add(Chat.message("user", script.prompt("Go")));
    chat.transcript.add(Chat.message("assistant", user.stream(Chat.ROUTE, body).content().strip()));

    chat.say("Sure?");

    assertThat(script.request(2).toolResults()).hasSize(1);
  }

  @Test
  void anotherUsersOrAnEditedTranscriptIsTakenAsGiven() {
    Script script =
        model.script(
            Chat.shell("echo private"), Reply.text("Ran it."), Reply.text("A"), Reply.text("B"));
    var chat = new Chat(user);
    chat.say(script.prompt("Run it"));
    var stranger = new Chat(product.newUser());
    stranger.transcript.addAll(chat.transcript);
    chat.transcript.set(1, Chat.message("assistant", "Edited."));

    stranger.say("And?");
    chat.say("And?");

    assertThat(script.request(2).roles()).containsExactly("system", "user", "assistant", "user");
    assertThat(script.request(3).roles()).containsExactly("system", "user", "assistant", "user");
  }

  @Test
  void twoChatsThatReadAlikeShareNoToolResults() {
    Script script =
        model.script(
            Chat.shell("echo one"),
            Reply.text("Ran."),
            Chat.shell("echo two"),
            Reply.text("Ran."),
            Reply.text("Which?"));
    var first = new Chat(user);
    first.say(script.prompt("Run"));
    new Chat(user).say(script.prompt("Run"));

    first.say("And?");

    assertThat(script.request(4).toolResults()).isEmpty();
  }

  @Test
  void anOpenWebUiChatIsOneSessionAndARegeneratedAnswerReplacesTheOld() {
    Script script = model.script(Reply.text("One"), Reply.text("Two"), Reply.text("Two again"));
    var chat = new Chat(user).header("X-OpenWebUI-Chat-Id", "chat-1");
    chat.say(script.prompt("First"));
    chat.say("Second");
    chat.transcript.subList(2, 4).clear();

    chat.say("Second");

    user.api().get("/api/sessions").then().body("data.id", contains("chat-1"));
    user.api()
        .get("/api/sessions/chat-1/messages")
        .then()
        .body("data.content", contains(script.prompt("First"), "One", "Second", "Two again"));
  }

  @Test
  void theSessionHeaderNeedsNoTranscript() {
    Script script = model.script(Reply.text("One"), Reply.text("Two"));
    new Chat(user).header("X-Hermes-Session-Id", "mine").say(script.prompt("First"));

    new Chat(user)
        .header("X-Hermes-Session-Id", "mine")
        .send(Chat.message("user", "Second"))
        .header("X-Hermes-Session-Id", "mine");

    assertThat(script.request(1).roles()).containsExactly("system", "user", "assistant", "user");
    new Chat(user)
        .header("X-Hermes-Session-Id", "../x")
        .attempt(Chat.message("user", "Hi"))
        .statusCode(400)
        .body("error.code", is("invalid_session_id"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "### Task:\nGenerate a concise, 3-5 word title for this.\n%s",
        "Provide a concise, 5-word-or-less title for the conversation.\n\nConversation:\n%s",
        "### Task:\nName it.\n### Chat History:\n<chat_history>\nUSER: %s\n</chat_history>"
      })
  void aRequestForATitleRunsNoAgentAndLeavesNoTrace(String template) {
    Script script = model.script(Reply.text("Hello"), Reply.text("{\"title\": \"Greeting\"}"));
    new Chat(user).header("X-OpenWebUI-Chat-Id", "chat-1").say(script.prompt("Hi"));

    String title =
        new Chat(user)
            .header("X-OpenWebUI-Chat-Id", "chat-1")
            .say(template.formatted(script.marker()));

    assertThat(title).contains("Greeting");
    assertThat(script.request(1).roles()).containsExactly("user");
    assertThat(script.request(1).toolNames()).isEmpty();
    user.api()
        .get("/api/sessions?include_hidden=true")
        .then()
        .body("data.message_count", contains(2));
  }

  @Test
  void aQuestionInARetrievalTemplateStillRunsTheAgent() {
    Script script = model.script(Reply.text("Yes"));

    new Chat(user)
        .say(
            script.prompt(
                "### Task:\nRespond to the user query.\n<context><chat_history></context>"));

    assertThat(script.request(0).toolNames()).contains("terminal");
  }

  @Test
  void aClientsToolIsOfferedBesideOursAndItsResultContinuesTheTurn() {
    Script script =
        model.script(
            Chat.shell("echo now").thenCall("call_a", "set_alarm", "{\"hour\":7}"),
            Reply.text("Alarm set."));
    var chat = new Chat(user).field("tools", ALARM);

    chat.send(Chat.message("user", script.prompt("Wake me")))
        .body("choices[0].finish_reason", is("tool_calls"))
        .body("choices[0].message.tool_calls.function.name", contains("set_alarm"));
    chat.send(Map.of("role", "tool", "tool_call_id", "call_a", "content", "ok"))
        .body("choices[0].message.content", is("Alarm set."));

    assertThat(script.request(0).toolNames()).contains("terminal", "set_alarm");
    assertThat(script.request(1).toolResults().toString()).contains("now", "ok");
  }

  @Test
  void aStreamedClientCallHasItsIndex() {
    Script script =
        model.script(Reply.call("set_alarm", "{\"hour\":7}").thenCall("set_alarm", "{\"hour\":8}"));
    var body = Product.chat(script.prompt("Wake me twice"));
    body.putAll(Map.of("stream", true, "tools", ALARM));

    Map<Integer, String> arguments =
        user.stream(Chat.ROUTE, body).toEnd().stream()
            .flatMap(event -> event.json().at("/choices/0/delta/tool_calls").valueStream())
            .collect(
                Collectors.toMap(
                    piece -> piece.get("index").asInt(),
                    piece -> piece.at("/function/arguments").asText(),
                    String::concat));

    assertThat(arguments).isEqualTo(Map.of(0, "{\"hour\":7}", 1, "{\"hour\":8}"));
  }

  @Test
  void aForcedToolIsForcedOnceAndNoneMeansNone() {
    Script forced = model.script(Reply.call("todo", "{}"), Reply.text("Done"));
    Script forbidden = model.script(Chat.shell("echo ran"), Reply.text("Sorry"));

    new Chat(user)
        .field("tool_choice", Map.of("type", "function", "function", Map.of("name", "todo")))
        .say(forced.prompt("Go"));
    new Chat(user).field("tool_choice", "none").say(forbidden.prompt("Go"));

    assertThat(forced.request(0).option("tool_choice").toString()).contains("todo");
    assertThat(forced.request(1).option("tool_choice").toString()).doesNotContain("todo");
    assertThat(forbidden.request(1).lastToolResult().path("error").asText()).startsWith("Not run");
  }

  @Test
  void aStreamThatMustBeJsonHoldsNothingElse() {
    Script script =
        model.script(
            Reply.text("Let me look.").thenCall("todo", "{}"), Reply.text("{\"a\":", "1}"));
    var body = Product.chat(script.prompt("As JSON"));
    var schema = Map.of("name", "thing", "schema", Map.of("type", "object"));
    body.putAll(
        Map.of(
            "stream",
            true,
            "response_format",
            Map.of("type", "json_schema", "json_schema", schema)));

    assertThat(user.stream(Chat.ROUTE, body).content()).isEqualTo("{\"a\":1}");
    assertThat(script.request(1).option("response_format").at("/json_schema/name").asText())
        .isEqualTo("thing");
  }

  @Test
  void repeatsOfAnIdempotencyKeyShareOneRunEvenAtTheSameMoment() {
    Script script = model.always(Reply.text("Once"));
    var message = Chat.message("user", script.prompt("Hi"));
    Function<User, ValidatableResponse> send =
        who -> new Chat(who).header("Idempotency-Key", "k").send(message);

    var answers =
        IntStream.range(0, 8)
            .mapToObj(
                _ ->
                    CompletableFuture.supplyAsync(
                        () -> send.apply(user), Thread::startVirtualThread))
            .toList();

    assertThat(
            answers.stream().map(answer -> answer.join().extract().<String>path("id")).distinct())
        .hasSize(1);
    assertThat(script.requests()).hasSize(1);
    user.api().get("/api/sessions").then().body("data", hasSize(1));
    send.apply(user)
        .header("Idempotency-Replayed", "true")
        .body("choices[0].message.content", is("Once"));
    send.apply(product.newUser()).header("Idempotency-Replayed", nullValue());
    new Chat(user)
        .header("Idempotency-Key", "k")
        .attempt(Chat.message("user", "Other"))
        .statusCode(409)
        .body("error.code", is("idempotency_key_conflict"));
  }

  @Test
  void aPersonWhoAsksForATitleGetsTheAgentAndTheHistory() {
    Script script = model.script(Reply.text("Hello"), Reply.text("Saved"));
    new Chat(user).header("X-Hermes-Session-Id", "mine").say(script.prompt("Hi"));

    new Chat(user)
        .header("X-Hermes-Session-Id", "mine")
        .say("Write a concise title for this conversation and save it in title.txt");

    assertThat(script.request(1).toolNames()).contains("write_file");
  }

  @Test
  void aRequestForASummaryInTheSystemsRoleIsAnsweredWithoutTheAgent() {
    Script script = model.script(Reply.text("Hello"), Reply.text("They met."));
    var chat = new Chat(user);
    chat.say(script.prompt("Hi"));
    String request =
        "Summarize the discussion briefly in 200 words or less to use as a prompt for future context.";

    chat.send(Chat.message("system", request));

    assertThat(script.request(1).lastMessage().text()).isEqualTo(request);
    assertThat(script.request(1).toolNames()).isEmpty();
    user.api().get("/api/sessions").then().body("data.message_count", contains(2));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<think>Easy.</think>\nRan it.",
        "<details type=\"reasoning\" done=\"true\">\n> Easy.\n</details>\nRan it."
      })
  void reasoningSentBackInsideTheAnswerStillContinuesTheSession(String answer) {
    Script script =
        model.script(
            Reply.reasoning("Easy.").thenCall("todo", "{}"),
            Reply.text("Ran it."),
            Reply.text("Yes"));
    var chat = new Chat(user);
    chat.say(script.prompt("Run it"));
    chat.transcript.set(1, Chat.message("assistant", answer));

    chat.say("Sure?");

    assertThat(script.request(2).toolResults()).hasSize(1);
  }

  @Test
  void anAssistantsLastMessageIsContinuedUnlessItIsAnEmptyPlaceholder() {
    Script script = model.always(Reply.text("More"));
    for (String last : List.of("", "Once upon")) {
      var chat = new Chat(user);
      chat.transcript.add(Chat.message("user", script.prompt("Tell a story")));
      chat.send(Chat.message("assistant", last));
    }

    assertThat(script.request(0).roles()).containsExactly("system", "user");
    assertThat(script.request(1).lastMessage().text()).startsWith("Continue");
  }

  @Test
  void aFormsBlankFieldsAndHalfAnEmojiDoNoHarm() {
    Script script = model.script(Reply.text("Hello"));
    String body =
        """
        {"messages": [{"role": "user", "content": "%s 😀 \\ud83d"}], "stop": "", "functions": []}
        """;

    user.api().body(body.formatted(script.marker())).post(Chat.ROUTE).then().statusCode(200);

    assertThat(script.request(0).option("stop")).isEmpty();
    assertThat(script.request(0).lastMessage().text()).endsWith("😀 \uFFFD");
  }

  @Test
  void aCallIdTooLongForAFrameIsReplaced() {
    Script script = model.script(Reply.empty().thenCall("i".repeat(70_000), "set_alarm", "{}"));

    new Chat(user)
        .field("tools", ALARM)
        .send(Chat.message("user", script.prompt("Wake me")))
        .body("choices[0].message.tool_calls[0].id", startsWith("call_"));
  }
}
