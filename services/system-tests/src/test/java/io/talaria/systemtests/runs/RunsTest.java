package io.talaria.systemtests.runs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import io.talaria.systemtests.EventStream;
import io.talaria.systemtests.EventStream.Event;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.chat.Chat;
import io.talaria.systemtests.model.Gate;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import io.talaria.systemtests.model.ScriptedModel;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RunsTest {
  private final Product product = Product.shared();
  private final ScriptedModel model = product.model();
  private final Runs runs = new Runs(product.newUser());

  @Test
  void everyListenerGetsEveryEventWithRisingIds() {
    var gate = new Gate();
    Script script =
        model.script(
            Reply.hold(gate).thenCall("terminal", Map.of("command", "echo hi")),
            Reply.text("Done"));
    String run = runs.start(script.prompt("Go"));
    var listeners = new ArrayList<>(List.of(runs.listen(run), runs.listen(run)));
    listeners.forEach(listener -> assertThat(listener.status()).isEqualTo(200));
    runs.status(run).body("status", is("running")).body("output", nullValue());

    gate.release();
    listeners.getFirst().toEnd();
    listeners.add(runs.listen(run));

    for (EventStream listener : listeners) {
      assertThat(listener.toEnd())
          .extracting(Runs::nameOf)
          .containsExactly("tool.started", "tool.completed", "message.delta", "run.completed");
      assertThat(listener.events())
          .extracting(event -> Long.parseLong(event.id()))
          .isSorted()
          .doesNotHaveDuplicates();
      assertThat(listener.raw()).endsWith(": stream closed\n\n");
    }
    runs.status(run)
        .body("status", is("completed"))
        .body("output", is("Done"))
        .body("usage.total_tokens", is(30))
        .body("runtime.model", is("scripted"));
  }

  @Test
  void aListenerResumesInTheMiddleOfAReplyAfterRedisLostItsDraft() throws Exception {
    var gate = new Gate();
    Script script = model.script(Reply.text("Hello, ").thenHold(gate).thenText("wor", "ld"));
    String run = runs.start(script.prompt("Go"));
    Event seen;
    try (EventStream first = runs.listen(run)) {
      seen = first.await(event -> Runs.nameOf(event).equals("message.delta"));
    }
    emptyRedis();

    EventStream resumed = runs.listen(run, seen.id());
    gate.release();

    assertThat(Runs.text(resumed.toEnd())).isEqualTo("world");
    emptyRedis();
    List<Event> replayed = runs.listen(run, seen.id()).toEnd();
    assertThat(Runs.text(replayed)).isEqualTo("world");
    assertThat(Runs.nameOf(replayed.getLast())).isEqualTo("run.completed");
  }

  @Test
  void stoppingKeepsTheTextSoFarAndDoesNothingToARunThatHasEnded() {
    Script script = model.script(Reply.text("Partly").thenHold(new Gate()));
    String run = runs.start(script.prompt("Go"));
    runs.await(run, "message.delta");

    runs.post(run, "stop", Map.of()).body("status", is("stopping"));

    assertThat(runs.await(run, "run.cancelled").get("output").asText()).isEqualTo("Partly");
    runs.post(run, "stop", Map.of()).body("status", is("cancelled"));
    runs.post(run, "steer", Map.of("input", "More"))
        .statusCode(409)
        .body("error.code", is("run_not_accepting_steer"));
  }

  @Test
  void steeringReachesTheModelEvenWhenItWasAboutToAnswer() {
    var gate = new Gate();
    Script script =
        model.script(Reply.hold(gate).thenText("In English"), Reply.text("En français"));
    String run = runs.start(script.prompt("Go"));
    gate.awaitReached();

    runs.post(run, "steer", Map.of("input", "In French, please")).body("accepted", is(true));
    runs.status(run).body("pending_steer", contains("In French, please"));
    gate.release();

    assertThat(runs.await(run, "run.completed").get("output").asText()).isEqualTo("En français");
    assertThat(script.request(1).lastMessage().text()).isEqualTo("In French, please");
  }

  @Test
  void theRunsOfOneSessionTakeTurnsAndEachSeesTheOneBefore() {
    var gate = new Gate();
    Script script = model.script(Reply.hold(gate).thenText("One"), Reply.text("Three"));
    runs.start(Map.of("session_id", "s", "input", script.prompt("First")));
    String dropped = runs.start(Map.of("session_id", "s", "input", "Second"));
    String last = runs.start(Map.of("session_id", "s", "input", "Third"));
    runs.status(last).body("status", is("queued"));
    runs.post(dropped, "stop", Map.of());
    runs.await(dropped, "run.cancelled");

    gate.release();

    runs.await(last, "run.completed");
    assertThat(script.request(1).messages().stream().skip(2).map(ModelRequest.Message::text))
        .containsExactly("One", "Third");
  }

  @Test
  void aRunGoesOnFromAnEarlierOneUnlessItsHistoryIsSpelledOut() {
    Script script = model.always(Reply.text("Stored"));
    String first = runs.start(script.prompt("One"));
    runs.await(first, "run.completed");
    var given =
        List.of(Chat.message("user", script.prompt("Other")), Chat.message("assistant", "Given"));

    runs.start(Map.of("input", "Two", "previous_response_id", first));
    assertThat(script.request(1).messages("assistant").getFirst().text()).isEqualTo("Stored");
    runs.start(
        Map.of("input", "Two", "previous_response_id", first, "conversation_history", given));
    assertThat(script.request(2).messages("assistant").getFirst().text()).isEqualTo("Given");
  }

  @Test
  void aFailedRunSaysWhy() {
    String run = runs.start(model.always(Reply.error(400, "No such model")).prompt("Go"));

    assertThat(runs.await(run, "run.failed").get("error").asText()).contains("No such model");
    runs.status(run).body("status", is("failed")).body("error", containsString("No such model"));
  }

  @Test
  void aRepeatWithTheSameKeyIsTheSameRun() {
    var request =
        runs.user()
            .api()
            .header("Idempotency-Key", "k")
            .body(Map.of("input", model.script(Reply.text("Hi")).prompt("Go")));
    String run = request.post("/v1/runs").path("run_id");

    request
        .post("/v1/runs")
        .then()
        .statusCode(202)
        .header("Idempotency-Replayed", "true")
        .body("run_id", is(run))
        .body("replayed", is(true));
  }

  @Test
  void badRequestsAreRefusedByName() {
    runs.user()
        .api()
        .body("{}")
        .post("/v1/runs")
        .then()
        .statusCode(400)
        .body("error.param", is("input"));
    runs.status("run_none").statusCode(404).body("error.code", is("run_not_found"));
    assertThat(runs.listen("run_none", "soon").status()).isEqualTo(400);
  }

  private void emptyRedis() throws Exception {
    var redis = URI.create(product.setting("TALARIA_REDIS_URL"));
    try (var socket = new Socket(redis.getHost(), redis.getPort())) {
      String login =
          redis.getUserInfo() == null
              ? "PING"
              : "AUTH " + redis.getUserInfo().replace(':', ' ').strip();
      socket.getOutputStream().write((login + "\r\nFLUSHALL\r\nQUIT\r\n").getBytes(UTF_8));
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .endsWith("+OK\r\n+OK\r\n");
    }
  }
}
