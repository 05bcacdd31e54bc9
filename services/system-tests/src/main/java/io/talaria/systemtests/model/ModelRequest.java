package io.talaria.systemtests.model;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One Chat Completions request, as the model received it. */
public final class ModelRequest {
  /** One message of the request's history. */
  public record Message(JsonNode json) {
    public String role() {
      return json.path("role").asText();
    }

    /** The content, or its text parts joined by line breaks; empty if there is none. */
    public String text() {
      var content = json.path("content");
      return content.isArray()
          ? String.join("\n", content.findValuesAsText("text"))
          : content.asText("");
    }

    public List<String> imageUrls() {
      return json.path("content").findValuesAsText("url");
    }

    public List<Call> toolCalls() {
      return json.path("tool_calls").valueStream().map(Call::of).toList();
    }

    /** For a tool result: the call that it answers. */
    public String toolCallId() {
      return json.path("tool_call_id").asText();
    }
  }

  /** A tool call in the history. Its arguments are the missing node if they were not JSON. */
  public record Call(String id, String name, JsonNode arguments) {
    private static Call of(JsonNode call) {
      return new Call(
          call.path("id").asText(""),
          call.at("/function/name").asText(""),
          Json.parse(call.at("/function/arguments").asText("")));
    }
  }

  private final String uri;
  private final MultiMap headers;
  private final JsonNode body;
  private final CompletableFuture<Boolean> hangUp = new CompletableFuture<>();

  ModelRequest(String uri, MultiMap headers, JsonNode body) {
    this.uri = uri;
    this.headers = headers;
    this.body = body;
  }

  /** The path and query. */
  public String uri() {
    return uri;
  }

  public Optional<String> header(String name) {
    return Optional.ofNullable(headers.get(name));
  }

  public JsonNode body() {
    return body;
  }

  public String model() {
    return body.path("model").asText();
  }

  /** A top-level field such as {@code temperature}; the missing node if it was not sent. */
  public JsonNode option(String name) {
    return body.path(name);
  }

  public List<Message> messages() {
    return body.path("messages").valueStream().map(Message::new).toList();
  }

  public List<Message> messages(String role) {
    return messages().stream().filter(message -> message.role().equals(role)).toList();
  }

  /** The role of each message, in order. */
  public List<String> roles() {
    return messages().stream().map(Message::role).toList();
  }

  public Message lastMessage() {
    return messages().getLast();
  }

  /** All system messages, joined by blank lines. */
  public String systemPrompt() {
    return messages("system").stream().map(Message::text).collect(joining("\n\n"));
  }

  /** Every tool call in the history, oldest first. */
  public List<Call> toolCalls() {
    return messages().stream().flatMap(message -> message.toolCalls().stream()).toList();
  }

  /** Every tool result in the history, oldest first. One that is not JSON is a text node. */
  public List<JsonNode> toolResults() {
    return messages("tool").stream().map(ModelRequest::resultOf).toList();
  }

  public JsonNode lastToolResult() {
    return toolResults().getLast();
  }

  /** The names of the tools on offer. */
  public List<String> toolNames() {
    return body.path("tools")
        .valueStream()
        .map(tool -> tool.at("/function/name").asText())
        .toList();
  }

  /** An offered tool's {@code name}, {@code description} and {@code parameters}. */
  public JsonNode tool(String name) {
    return body.path("tools").path(toolNames().indexOf(name)).path("function");
  }

  /** Whether the peer closed the connection before the reply was complete. */
  public boolean hungUp() {
    return hangUp.isDone();
  }

  public void awaitHangUp() {
    Waits.await(hangUp, "the model's caller to hang up");
  }

  @Override
  public String toString() {
    return body.toString();
  }

  CompletableFuture<Boolean> hangUp() {
    return hangUp;
  }

  private static JsonNode resultOf(Message message) {
    var parsed = Json.parse(message.text());
    return parsed.isMissingNode() ? message.json().path("content") : parsed;
  }
}
