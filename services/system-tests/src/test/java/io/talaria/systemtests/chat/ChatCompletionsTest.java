package io.talaria.systemtests.chat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.systemtests.EventStream;
import io.talaria.systemtests.EventStream.Event;
import io.talaria.systemtests.Patience;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.Gate;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import io.talaria.systemtests.model.ScriptedModel;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChatCompletionsTest {
  private static final String PIXEL = "data:image/png;base64,iVBORw0KGgo=";

  private final Product product = Product.shared();
  private final ScriptedModel model = product.model();
  private final User user = product.newUser();

  @Test
  void anAnswerHasTheLastTextTheReasoningAndTheUsageOfEveryModelCall() {
    Script script =
        model.script(
            Reply.reasoning("Look first.")
                .thenText("Checking.")
                .thenCall("todo", "{}")
                .withUsage(100, 7),
            Reply.reasoning("Now answer.").thenText("All ", "done.").withUsage(120, 3));

    new Chat(user)
        .send(Chat.message("user", script.prompt("Go")))
        .body("object", is("chat.completion"))
        .body("model", is("hermes-agent"))
        .body("choices[0].message.content", is("All done."))
        .body("choices[0].message.reasoning_content", is("Look first.\n\nNow answer."))
        .body("choices[0].finish_reason", is("stop"))
        .body("usage.prompt_tokens", is(220))
        .body("usage.total_tokens", is(230));
  }

  @Test
  void textArrivesWhileTheModelIsStillWriting() {
    var gate = new Gate();
    Script script = model.script(Reply.text("Early").thenHold(gate).thenText(" and late"));
    try (EventStream stream = stream(script, Map.of())) {
      stream.await(event -> event.content().equals("Early"));
      gate.release();

      assertThat(stream.content()).isEqualTo("Early and late");
      assertThat(stream.header("Content-Type").orElseThrow()).startsWith("text/event-stream");
      assertThat(stream.events().getFirst().json().at("/choices/0/delta/role").asText())
          .isEqualTo("assistant");
    }
  }

  @Test
  void theLastChunkHasNoChoicesAndTheSummedUsageWhenAskedFor() {
    Script script =
        model.script(
            Reply.call("todo", "{}").withUsage(100, 7), Reply.text("Done").withUsage(120, 3));

    List<Event> events =
        stream(script, Map.of("stream_options", Map.of("include_usage", true))).toEnd().reversed();

    assertThat(events.get(0).isDone()).isTrue();
    assertThat(events.get(1).json().get("choices").toString()).isEqualTo("[]");
    assertThat(events.get(1).json().at("/usage/total_tokens").asInt()).isEqualTo(230);
    assertThat(events.get(2).json().at("/choices/0/finish_reason").asText()).isEqualTo("stop");
  }

  @Test
  void toolProgressStaysOutOfTheContentAndIsAValidChunk() {
    Script script =
        model.script(
            Reply.text("Looking.").thenCall("call_1", "terminal", Map.of("command", "echo hi")),
            Reply.text("Found."));

    EventStream stream = stream(script, Map.of());

    assertThat(stream.content()).isEqualTo("Looking.\n\nFound.");
    List<JsonNode> progress =
        stream.events().stream()
            .filter(event -> event.name().equals("hermes.tool.progress"))
            .map(Event::json)
            .toList();
    assertThat(progress)
        .extracting(chunk -> chunk.get("status").asText())
        .containsExactly("running", "completed");
    assertThat(progress.getFirst().get("label").asText()).isEqualTo("echo hi");
    assertThat(progress)
        .allSatisfy(
            chunk -> {
              assertThat(chunk.get("object").asText()).isEqualTo("chat.completion.chunk");
              assertThat(chunk.at("/choices/0/delta").toString()).isEqualTo("{}");
              assertThat(chunk.get("toolCallId").asText()).isEqualTo("call_1");
            });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProviderThatKeepsFailingIsAnErrorStatusAndNotAnAnswer(boolean streamed) {
    Script script = model.always(Reply.error(500, "Overloaded"));

    new Chat(user)
        .field("stream", streamed)
        .attempt(Chat.message("user", script.prompt("Hi")))
        .statusCode(502)
        .body("error.type", is("server_error"))
        .body("error.message", containsString("Overloaded"));
  }

  @Test
  void aFailureAfterTheStreamBeganIsAnErrorFrameWithNoFinishReason() {
    Script script =
        model.script(Reply.text("Starting.").thenCall("todo", "{}"), Reply.error(400, "Refused"));

    List<Event> events = stream(script, Map.of()).toEnd();

    assertThat(events.get(events.size() - 2).json().at("/error/message").asText())
        .contains("Refused");
    assertThat(events).noneMatch(event -> event.json().at("/choices/0/finish_reason").isTextual());
  }

  @Test
  void sdksAreToldNotToRepeatARequestWhoseToolsHaveRun() {
    Script script = model.script(Reply.call("todo", "{}"), Reply.error(400, "Refused"));

    new Chat(user)
        .attempt(Chat.message("user", script.prompt("Hi")))
        .header("X-Should-Retry", "false");
  }

  @Test
  void aSilentStreamGetsKeepAliveComments() {
    var gate = new Gate();
    try (EventStream stream =
        stream(model.script(Reply.text("So").thenHold(gate).thenText(" late")), Map.of())) {
      Patience.await("a comment").until(() -> stream.raw().contains(": keepalive"));
      gate.release();

      assertThat(stream.content()).isEqualTo("So late");
    }
  }

  @Test
  void noFrameIsLargeHoweverMuchTheModelSendsAtOnce() {
    String text = "\u0001😀\u2028".repeat(60_000);
    Script script = model.script(Chat.shell("true # " + "x".repeat(100_000)), Reply.text(text));

    EventStream stream = stream(script, Map.of());

    assertThat(stream.content()).isEqualTo(text);
    assertThat(stream.raw()).doesNotContain("\u2028");
    assertThat(stream.events()).allMatch(event -> event.data().getBytes(UTF_8).length < 65_536);
  }

  @Test
  void theClientsInstructionsFollowTheAgentsOwnAndItsOptionsReachTheModel() {
    Script script = model.script(Reply.text("Hi"));
    var chat =
        new Chat(Chat.withAgent(Map.of("soul", "You are Ada.")))
            .field("temperature", 0.25)
            .field("max_tokens", 77)
            .field("stop", "END")
            .field("seed", 7);
    chat.transcript.add(Chat.message("system", "Be brief."));
    chat.transcript.add(
        Chat.message("developer", List.of(Map.of("type", "text", "text", "Use French."))));

    chat.say(script.prompt("Hello"));

    ModelRequest request = script.request(0);
    assertThat(request.systemPrompt())
        .startsWith("You are Ada.")
        .endsWith("Be brief.\n\nUse French.");
    assertThat(request.option("temperature").asDouble()).isEqualTo(0.25);
    assertThat(request.option("max_tokens").asInt()).isEqualTo(77);
    assertThat(request.option("stop").toString()).contains("END");
    assertThat(request.option("seed").asInt()).isEqualTo(7);
    assertThat(request.toolNames()).contains("terminal", "read_file", "clarify");
  }

  @Test
  void aTurnMayBeOnlyAnImage() {
    Script script = model.script(Reply.text("A pixel"));
    var chat = new Chat(user);
    chat.transcript.add(Chat.message("system", script.marker()));

    chat.send(
        Chat.message(
            "user", List.of(Map.of("type", "image_url", "image_url", Map.of("url", PIXEL)))));

    assertThat(script.request(0).lastMessage().imageUrls()).containsExactly(PIXEL);
  }

  @Test
  void aWorkspacesContextFileIsInTheNextSessionsPrompt() {
    Script script =
        model.script(
            Chat.shell("echo 'Always use tabs.' > AGENTS.md"),
            Reply.text("Written"),
            Reply.text("Noted"));

    new Chat(user).say(script.prompt("Write the rules"));
    new Chat(user).say(script.prompt("A new chat"));

    assertThat(script.request(1).systemPrompt()).doesNotContain("Always use tabs.");
    assertThat(script.request(2).systemPrompt()).contains("Always use tabs.");
  }

  @Test
  void aClientThatHangsUpStopsTheModel() {
    var gate = new Gate();
    Script script = model.script(Reply.hold(gate).thenText("Never read"));
    EventStream stream = stream(script, Map.of());
    gate.awaitReached();

    stream.close();

    script.request(0).awaitHangUp();
    Patience.await("the session to be idle")
        .untilAsserted(
            () -> user.api().get("/api/sessions").then().body("data.busy", contains(false)));
  }

  @Test
  void aClientThatHangsUpKillsItsCommand() {
    EventStream stream = stream(model.script(Chat.shell("touch started; sleep 4711")), Map.of());
    Patience.await("the command to start").until(() -> output("ls").contains("started"));

    stream.close();

    Patience.await("the command to die")
        .until(() -> !output("cat /proc/[0-9]*/cmdline | tr '\\0' ' '").contains("sleep 4711"));
  }

  @Test
  void aTurnThatReachesTheIterationCapEndsWithASummaryAndSaysSo() {
    Script script =
        model.script(
            request ->
                request.option("tool_choice").asText().equals("none")
                    ? Reply.text("Got this far.")
                    : Reply.call("todo", "{}"));

    new Chat(user)
        .send(Chat.message("user", script.prompt("Loop")))
        .header("X-Hermes-Completed", "false")
        .body("choices[0].message.content", is("Got this far."))
        .body("choices[0].finish_reason", is("length"))
        .body("hermes.error_code", is("iteration_cap"));
    assertThat(script.requests()).hasSize(91);
  }

  @Test
  void aCallThatKeepsFailingIsNotRunAgainAndEndsTheTurn() {
    Script script = model.always(Chat.shell("echo x >> tries; false"));

    new Chat(user)
        .send(Chat.message("user", script.prompt("Insist")))
        .body("hermes.error_code", is("repeated_failure"))
        .body("choices[0].message.content", containsString("kept failing"));
    assertThat(output("wc -l < tries").strip()).isEqualTo("3");
  }

  @Test
  void theModelPicksTheAgent() {
    User admin = product.newTenant().newAdmin();
    admin
        .api()
        .body(Map.of("name", "poet", "config", Map.of("soul", "You rhyme.", "toolsets", List.of())))
        .post("/api/agents")
        .then()
        .statusCode(201);
    Script script = model.script(Reply.text("A rhyme"));

    new Chat(admin)
        .field("model", "poet")
        .send(Chat.message("user", script.prompt("Hi")))
        .body("model", is("poet"));

    assertThat(script.request(0).systemPrompt()).startsWith("You rhyme.");
    assertThat(script.request(0).toolNames()).isEmpty();
    admin.api().get("/v1/models").then().body("data.id", contains("hermes-agent", "poet"));
    new Chat(user)
        .field("model", "poet")
        .attempt(Chat.message("user", "Hi"))
        .statusCode(404)
        .body("error.code", is("model_not_found"));
  }

  private EventStream stream(Script script, Map<String, Object> fields) {
    Map<String, Object> body = Product.chat(script.prompt("Go"));
    body.putAll(fields);
    body.put("stream", true);
    return user.stream(Chat.ROUTE, body);
  }

  private String output(String command) {
    Script script = model.script(Chat.shell(command), Reply.text("Done"));
    new Chat(user).say(script.prompt("Look"));
    return script.lastRequest().lastToolResult().path("output").asText();
  }
}
