package io.talaria.orchestrator.history;

import static java.util.stream.Collectors.joining;

import io.talaria.proto.Message;
import io.talaria.proto.Part;
import io.talaria.proto.ToolCall;
import io.talaria.proto.ToolResult;
import java.util.List;

/** Builds and reads messages. */
public final class Messages {
  private Messages() {}

  public static Message of(Message.Role role, String text) {
    return Message.newBuilder().setRole(role).addParts(Part.newBuilder().setText(text)).build();
  }

  public static Message of(ToolResult result) {
    return Message.newBuilder()
        .setRole(Message.Role.TOOL)
        .addParts(Part.newBuilder().setToolResult(result))
        .build();
  }

  public static String text(Message message) {
    return message.getPartsList().stream().map(Part::getText).collect(joining());
  }

  public static List<ToolCall> calls(Message message) {
    return message.getPartsList().stream()
        .filter(Part::hasToolCall)
        .map(Part::getToolCall)
        .toList();
  }
}
