package io.talaria.systemtests.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.systemtests.EventStream;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import java.net.http.HttpRequest.BodyPublishers;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** One run that appends its number to a file, and a client that follows it through any fault. */
final class Job {
  static final String FILE = "ran.txt";
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final Duration RETRY = Duration.ofMillis(500);
  private static final Duration WORD_GAP = Duration.ofMillis(200);

  private final int number;
  private final User user;
  private final StringBuilder text = new StringBuilder();
  private String run = "";
  private String lastEventId = "";
  private String ending = "";
  private int toolEvents;
  private boolean commandFailed;

  Job(int number, User user) {
    this.number = number;
    this.user = user;
  }

  /** The model's side. After a cut it starts its reply again, as real models may. */
  static Reply answer(ModelRequest request) {
    String number = request.messages("user").getFirst().text();
    if (!request.toolResults().isEmpty()) {
      return slowly("Finished ", number, " well.");
    }
    String command = "echo %s >> %s; sleep 0.5".formatted(number, FILE);
    return slowly("Starting ", number, " now. ").thenCall("terminal", Map.of("command", command));
  }

  void follow() {
    Instant giveUpAt = Instant.now().plus(PATIENCE);
    while (ending.isEmpty() && Instant.now().isBefore(giveUpAt)) {
      try {
        if (run.isEmpty()) {
          start();
        } else {
          listen();
        }
      } catch (AssertionError connectionBroke) {
        Drill.sleep(RETRY);
      }
    }
  }

  /** What is wrong, given how often its number is in the file. */
  Optional<String> fault(long timesRun) {
    String expected = "Starting %d now. Finished %d well.".formatted(number, number);
    String fault;
    if (!ending.startsWith("run.completed")) {
      fault = "did not complete: " + ending;
    } else if (timesRun > 1 || (timesRun == 0 && !commandFailed)) {
      fault = "ran its command " + timesRun + " times";
    } else if (!expected.contentEquals(text) || toolEvents != 2) {
      fault = "streamed '%s' and %d tool events".formatted(text, toolEvents);
    } else {
      return Optional.empty();
    }
    return Optional.of("Job %d (%s) %s".formatted(number, run, fault));
  }

  int number() {
    return number;
  }

  boolean commandFailed() {
    return commandFailed;
  }

  private void start() {
    var request =
        user.request("/v1/runs")
            .header("Idempotency-Key", "job-" + number)
            .POST(BodyPublishers.ofString("{\"input\": \"%d\"}".formatted(number)));
    try (EventStream answer = EventStream.open(request)) {
      answer.toEnd();
      run = answer.header("X-Talaria-Run-Id").orElse("");
    }
    if (run.isEmpty()) {
      Drill.sleep(RETRY);
    }
  }

  private void listen() {
    var request = user.request("/v1/runs/" + run + "/events").header("Last-Event-ID", lastEventId);
    EventStream stream = EventStream.open(request);
    try (stream) {
      stream.toEnd();
    } finally {
      stream.events().forEach(this::note);
    }
  }

  private void note(EventStream.Event event) {
    JsonNode json = event.json();
    String name = json.path("event").asText();
    lastEventId = event.id();
    text.append(json.path("delta").asText());
    if (name.startsWith("tool.")) {
      toolEvents++;
      commandFailed = json.path("error").asBoolean();
    } else if (name.matches("run\\.(completed|failed|cancelled)")) {
      ending = name + " " + json.path("error").asText();
    }
  }

  private static Reply slowly(String... words) {
    Reply reply = Reply.empty();
    for (String word : words) {
      reply = reply.thenText(word).thenPause(WORD_GAP);
    }
    return reply;
  }
}
