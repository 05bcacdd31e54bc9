package io.talaria.gateway.chat;

import io.talaria.gateway.agents.AgentNames;
import io.talaria.gateway.http.Client;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.openai.ClientTools;
import io.talaria.gateway.openai.Dialogue;
import io.talaria.gateway.openai.Options;
import io.talaria.gateway.openai.SessionHeaders;
import io.talaria.proto.Part;
import io.talaria.proto.ResponseFormat;
import io.talaria.proto.StartRequest;
import java.util.Set;
import java.util.stream.Collectors;

/** What a Chat Completions request asks for. */
record ChatRequest(StartRequest.Builder start, boolean stream, boolean usageChunk) {

  static ChatRequest read(Field body, Client client, AgentNames names) {
    refuseUnsupported(body);
    Field messages = body.get("messages");
    var dialogue = new Dialogue();
    dialogue.readAll(messages);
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
    // A named session may hold the calls that the request leaves out.
    if (start.getMatchTranscript() && holdsOnlyStrayResults(start)) {
      throw messages.invalid(
          "missing_user_message",
          "ends with tool results, but the assistant message before them makes no such calls");
    }
    return new ChatRequest(
        start, stream, body.get("stream_options").get("include_usage").boolOr(false));
  }

  private static boolean holdsOnlyStrayResults(StartRequest.Builder start) {
    Set<String> calls =
        start.getTranscriptList().reversed().stream()
            .limit(1)
            .flatMap(reply -> reply.getPartsList().stream())
            .filter(Part::hasToolCall)
            .map(part -> part.getToolCall().getId())
            .collect(Collectors.toSet());
    return start.getInputList().stream()
        .flatMap(message -> message.getPartsList().stream())
        .allMatch(
            part -> part.hasToolResult() && !calls.contains(part.getToolResult().getCallId()));
  }

  private static void refuseUnsupported(Field body) {
    if (body.get("n").isPresent() && body.get("n").integer(1, 128) > 1) {
      throw body.get("n").invalid("unsupported_parameter", "must be 1, since a turn runs tools");
    }
    if (!body.get("functions").json().isEmpty()) {
      throw body.get("functions").invalid("unsupported_parameter", "is not supported. Use tools");
    }
    if (body.get("audio").isPresent()) {
      throw body.get("audio").invalid("unsupported_parameter", "is not supported");
    }
  }
}
