package io.talaria.gateway.chat;

import io.talaria.gateway.agents.AgentNames;
import io.talaria.gateway.http.Client;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.openai.ClientTools;
import io.talaria.gateway.openai.Dialogue;
import io.talaria.gateway.openai.Options;
import io.talaria.gateway.openai.SessionHeaders;
import io.talaria.proto.ResponseFormat;
import io.talaria.proto.StartRequest;

/** What a Chat Completions request asks for. */
record ChatRequest(StartRequest.Builder start, boolean stream, boolean usageChunk) {

  static ChatRequest read(Field body, Client client, AgentNames names) {
    refuseUnsupported(body);
    Field messages = body.get("messages");
    var dialogue = new Dialogue();
    messages.items(Dialogue.MAX_MESSAGES).forEach(dialogue::read);
    var start = StartRequest.newBuilder().setAgent(names.agentOf(body.get("model").textOr("")));
    dialogue.writeTo(start, messages);

    boolean stream = body.get("stream").boolOr(false);
    var spec =
        start
            .getSpecBuilder()
            .setSource("api_server")
            .setOptions(Options.read(body))
            .addAllClientTools(ClientTools.read(body.get("tools")));
    // Words between tool calls would spoil an answer that must be JSON.
    spec.setShowsInterimText(
        stream && spec.getOptions().getResponseFormat().getType() == ResponseFormat.Type.TEXT);

    SessionHeaders.applyTo(start, client);
    return new ChatRequest(
        start, stream, body.get("stream_options").get("include_usage").boolOr(false));
  }

  private static void refuseUnsupported(Field body) {
    if (body.get("n").isPresent() && body.get("n").integer(1, 128) > 1) {
      throw body.get("n").invalid("unsupported_parameter", "must be 1, since a turn runs tools");
    }
    if (body.get("functions").isPresent()) {
      throw body.get("functions").invalid("unsupported_parameter", "is not supported. Use tools");
    }
    if (body.get("audio").isPresent()) {
      throw body.get("audio").invalid("unsupported_parameter", "is not supported");
    }
  }
}
