package io.talaria.gateway.runs;

import io.talaria.gateway.agents.AgentNames;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.openai.Contents;
import io.talaria.gateway.openai.Dialogue;
import io.talaria.gateway.openai.Options;
import io.talaria.proto.Message;
import io.talaria.proto.StartRequest;

/** Reads a request to start a turn on one of Hermes's own routes. */
public final class HermesInput {
  private HermesInput() {}

  public static StartRequest.Builder read(Field body, AgentNames names) {
    var dialogue = new Dialogue();
    dialogue.instruct(body.get("instructions").or(body.get("system_message")).textOr(""));
    body.get("conversation_history").items(Dialogue.MAX_MESSAGES).forEach(dialogue::read);
    Field input = body.get("input").or(body.get("message"));
    if (!input.isPresent()) {
      throw input.mustBe("text, content parts or messages");
    }
    if (input.json().path(0).has("role")) {
      input.items(Dialogue.MAX_MESSAGES).forEach(dialogue::read);
    } else {
      dialogue.add(Message.Role.USER, Contents.parts(input));
    }
    var start = StartRequest.newBuilder();
    dialogue.writeTo(start, input);
    start.getSpecBuilder().setSource("api_server").setOptions(Options.read(body));
    if (body.get("provider").isPresent()) {
      start.getSpecBuilder().setModel(qualifiedModel(body));
    } else {
      start.setAgent(names.agentOf(body.get("model").textOr("")));
    }
    return start;
  }

  /** The request's {@code model}, after its {@code provider} if it names one. */
  public static String qualifiedModel(Field body) {
    String provider = body.get("provider").textOr("");
    return provider.isEmpty()
        ? body.get("model").textOr("")
        : provider + ":" + body.get("model").text();
  }
}
