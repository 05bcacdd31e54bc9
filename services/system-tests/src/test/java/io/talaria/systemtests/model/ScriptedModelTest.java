package io.talaria.systemtests.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Other tests lean on the scripted model's strictness, so it is checked here. */
class ScriptedModelTest {
  @AutoClose static final ScriptedModel model = ScriptedModel.start();

  @AutoClose
  static final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @Test
  void theNewestMarkerPicksTheScript() throws Exception {
    var older = model.script(Reply.text("older"));
    var newer = model.script(Reply.text("newer"));

    assertThat(send(user(older), user(newer)).body()).contains("newer").endsWith("[DONE]\n\n");
    assertThat(older.requests()).isEmpty();
  }

  @Test
  void historiesThatRealProvidersRefuseAreRefused() throws Exception {
    var user = user(model.always(Reply.text("fine")));
    var result = Map.of("role", "tool", "tool_call_id", "a", "content", "{}");

    assertThat(send(user, call("{}"), result).statusCode()).isEqualTo(200);
    assertThat(
            List.of(
                send(user, call("{}"), user),
                send(user, result),
                send(user, call("{\"cut"), result),
                send(user, call("{}"), result, call("{}"), result),
                send(user, Map.of("role", "assistant", "content", ""), user)))
        .allSatisfy(refusal -> assertThat(refusal.body()).contains("invalid_history"));
  }

  @Test
  void aWrongKeyIsRefused() throws Exception {
    var request = request(user(model.script())).setHeader("Authorization", "Bearer wrong");

    assertThat(http.send(request.build(), BodyHandlers.discarding()).statusCode()).isEqualTo(401);
  }

  @Test
  void aHeldReplyNoticesThatItsReaderHungUp() throws Exception {
    var gate = new Gate();
    var script = model.script(Reply.text("so far").thenHold(gate));
    var body = http.send(request(user(script)).build(), BodyHandlers.ofInputStream()).body();
    gate.awaitReached();
    assertThat(script.request(0).hungUp()).isFalse();

    body.close();

    script.request(0).awaitHangUp();
  }

  @Test
  void aCutReplyBreaksTheConnection() {
    var script = model.script(Reply.text("so far").thenCut());

    assertThatThrownBy(() -> send(user(script))).isInstanceOf(IOException.class);
    assertThat(script.request(0).hungUp()).isFalse();
  }

  private static Object user(Script script) {
    return Map.of("role", "user", "content", script.prompt("Hello"));
  }

  private static Object call(String arguments) {
    var call = Map.of("id", "a", "function", Map.of("name", "todo", "arguments", arguments));
    return Map.of("role", "assistant", "tool_calls", List.of(call));
  }

  private static HttpResponse<String> send(Object... messages) throws Exception {
    return http.send(request(messages).build(), BodyHandlers.ofString());
  }

  private static HttpRequest.Builder request(Object... messages) {
    return HttpRequest.newBuilder(URI.create(model.baseUrl() + "/chat/completions"))
        .header("Authorization", "Bearer " + ScriptedModel.API_KEY)
        .POST(BodyPublishers.ofString(Json.write(Map.of("messages", messages))));
  }
}
