package io.talaria.systemtests.responses;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.response.Response;
import io.talaria.systemtests.EventStream;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;

/** Calls the Responses API, and validates every body and event that comes back. */
final class ResponsesApi {
  static final String PATH = "/v1/responses";
  static final Map<String, Object> WEATHER_TOOL =
      Map.of(
          "type", "function",
          "name", "weather",
          "parameters", Map.of("type", "object", "properties", Map.of("city", Map.of())));

  private ResponsesApi() {}

  /** A body with this input, and more fields as pairs of a name and a value. */
  static Map<String, Object> request(Object input, Object... fields) {
    var body = new HashMap<String, Object>(Map.of("input", input));
    for (int i = 0; i < fields.length; i += 2) {
      body.put((String) fields[i], fields[i + 1]);
    }
    return body;
  }

  static Map<String, Object> message(String role, Object content) {
    return Map.of("role", role, "content", content);
  }

  static Map<String, Object> result(String callId, String output) {
    return Map.of("type", "function_call_output", "call_id", callId, "output", output);
  }

  static Reply shell(String command) {
    return Reply.call("terminal", Map.of("command", command));
  }

  static Response post(Map<String, Object> body) {
    return Product.shared().api().body(body).post(PATH);
  }

  static JsonNode create(Object input, Object... fields) {
    return valid(post(request(input, fields)));
  }

  static JsonNode retrieve(String id) {
    return valid(Product.shared().api().get(PATH + "/" + id));
  }

  static JsonNode valid(Response answer) {
    assertThat(answer.statusCode()).as(answer.asString()).isEqualTo(200);
    assertThat(answer.contentType()).startsWith("application/json");
    return OpenAiSchema.response(answer.as(JsonNode.class));
  }

  static EventStream stream(Object input, Object... fields) {
    Map<String, Object> body = request(input, fields);
    body.put("stream", true);
    return Product.shared().stream(PATH, body);
  }

  static EventStream replay(String id, String query) {
    return EventStream.open(Product.shared().request(PATH + "/" + id + "?stream=true" + query));
  }

  /** Waits for the end. Each event is named by its type, and numbered one above the one before. */
  static List<JsonNode> events(EventStream stream) {
    List<EventStream.Event> frames = stream.toEnd();
    assertThat(stream.status()).as(stream.raw()).isEqualTo(200);
    assertThat(stream.header("Content-Type").orElseThrow()).startsWith("text/event-stream");
    assertThat(frames.getLast().isDone()).isTrue();
    frames = frames.subList(0, frames.size() - 1);
    long next = frames.getFirst().json().path("sequence_number").asLong();
    for (EventStream.Event frame : frames) {
      assertThat(frame.name()).isEqualTo(frame.json().path("type").asText());
      assertThat(frame.json().path("sequence_number").asLong(-1)).isEqualTo(next++);
    }
    return frames.stream().map(frame -> OpenAiSchema.event(frame.json())).toList();
  }

  static String awaitId(EventStream stream) {
    return id(
        stream.await(event -> event.name().equals("response.created")).json().get("response"));
  }

  static String id(JsonNode object) {
    return object.path("id").asText();
  }

  static String status(JsonNode object) {
    return object.path("status").asText();
  }

  static List<String> types(Iterable<JsonNode> objects) {
    return StreamSupport.stream(objects.spliterator(), false)
        .map(object -> object.path("type").asText())
        .toList();
  }

  static String text(JsonNode response) {
    return response
        .path("output")
        .valueStream()
        .map(item -> item.at("/content/0/text").asText(""))
        .collect(joining());
  }

  static String deltas(List<JsonNode> events) {
    return events.stream()
        .filter(event -> event.path("type").asText().equals("response.output_text.delta"))
        .map(event -> event.path("delta").asText())
        .collect(joining());
  }

  /** What the model was shown after the system prompt. */
  static List<String> history(ModelRequest request) {
    return request.messages().stream()
        .filter(message -> !message.role().equals("system"))
        .map(ModelRequest.Message::text)
        .toList();
  }
}
