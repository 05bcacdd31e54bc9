package io.talaria.systemtests.chat;

import io.restassured.response.ValidatableResponse;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.Reply;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A stateless frontend, which sends its whole transcript with each message. */
public final class Chat {
  public static final String ROUTE = "/v1/chat/completions";

  public final List<Map<String, Object>> transcript = new ArrayList<>();
  private final User user;
  private final Map<String, String> headers = new HashMap<>();
  private final Map<String, Object> fields = new HashMap<>();
  private String sessionId;

  public Chat(User user) {
    this.user = user;
  }

  /** A user of a new tenant, whose default agent has this config. */
  public static User withAgent(Map<String, ?> config) {
    User admin = Product.shared().newTenant().newAdmin();
    admin
        .api()
        .body(Map.of("config", config))
        .patch("/api/agents/hermes-agent")
        .then()
        .statusCode(200);
    return admin;
  }

  public static Map<String, Object> message(String role, Object content) {
    return Map.of("role", role, "content", content);
  }

  public static Reply shell(String command) {
    return Reply.call("terminal", Map.of("command", command));
  }

  public Chat header(String name, String value) {
    headers.put(name, value);
    return this;
  }

  public Chat field(String name, Object value) {
    fields.put(name, value);
    return this;
  }

  /** Returns the answer's text. */
  public String say(String text) {
    return send(message("user", text)).extract().path("choices[0].message.content");
  }

  public ValidatableResponse send(Map<String, Object> message) {
    var answer = attempt(message).log().ifValidationFails().statusCode(200);
    transcript.add(message);
    transcript.add(answer.extract().path("choices[0].message"));
    sessionId = answer.extract().header("X-Hermes-Session-Id");
    return answer;
  }

  /** Leaves the transcript as it is. */
  public ValidatableResponse attempt(Map<String, Object> message) {
    var body = new HashMap<>(fields);
    body.put("messages", Stream.concat(transcript.stream(), Stream.of(message)).toList());
    return user.api().headers(headers).body(body).post(ROUTE).then();
  }

  public String sessionId() {
    return sessionId;
  }
}
