package io.talaria.systemtests.runs;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.response.ValidatableResponse;
import io.talaria.systemtests.EventStream;
import io.talaria.systemtests.EventStream.Event;
import io.talaria.systemtests.User;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The Runs API, as one user. */
public record Runs(User user) {

  public String start(String input) {
    return start(Map.of("input", input));
  }

  public String start(Map<String, ?> body) {
    return user.api().body(body).post("/v1/runs").then().statusCode(202).extract().path("run_id");
  }

  public EventStream listen(String run) {
    return EventStream.open(user.request("/v1/runs/" + run + "/events"));
  }

  public EventStream listen(String run, String lastEventId) {
    return EventStream.open(
        user.request("/v1/runs/" + run + "/events").header("Last-Event-ID", lastEventId));
  }

  /** Waits for the first event of this name. */
  public JsonNode await(String run, String event) {
    try (EventStream stream = listen(run)) {
      return stream.await(arrived -> nameOf(arrived).equals(event)).json();
    }
  }

  public ValidatableResponse status(String run) {
    return user.api().get("/v1/runs/" + run).then();
  }

  public ValidatableResponse post(String run, String action, Map<String, ?> body) {
    return user.api().body(body).post("/v1/runs/" + run + "/" + action).then();
  }

  public static String nameOf(Event event) {
    return event.json().path("event").asText();
  }

  public static String text(List<Event> events) {
    return events.stream()
        .map(event -> event.json().path("delta").asText())
        .collect(Collectors.joining());
  }
}
