package io.talaria.providers.history;

import io.talaria.proto.Message;
import io.talaria.proto.Message.Role;
import io.talaria.proto.Part;
import io.talaria.proto.ToolCall;
import io.talaria.proto.ToolResult;
import io.talaria.providers.transport.Json;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Mends the copy of a history that is sent; what is stored never changes. A sound history passes
 * untouched, and a reply is mended the same way however much follows it, so that caches keep
 * hitting.
 */
public final class HistoryRepair {
  private static final String INTERRUPTED =
      "{\"error\":\"This call was interrupted and has no result. It may or may not have run.\"}";
  private static final Pattern NOT_IN_A_NAME = Pattern.compile("[^a-zA-Z0-9_-]");
  private static final int MAX_NAME_LENGTH = 64;

  private final String provider;
  private final List<Message> mended = new ArrayList<>();
  private final Set<String> usedIds = new HashSet<>();
  // The newest reply's calls, and all that has come since that reply.
  private final List<OpenCall> open = new ArrayList<>();
  private final Map<String, Queue<ToolResult>> results = new HashMap<>();
  private final List<Message> afterResults = new ArrayList<>();

  private record OpenCall(String storedId, ToolCall sent) {}

  private HistoryRepair(String provider) {
    this.provider = provider;
  }

  /**
   * Returns a history in which each call has a unique id, a legal name, an object as its arguments
   * and one result right after its reply; no message is empty; and all opaque data is {@code
   * provider}'s own.
   */
  public static List<Message> repair(List<Message> history, String provider) {
    var repair = new HistoryRepair(provider);
    history.forEach(repair::add);
    repair.answerOpenCalls();
    return repair.mended;
  }

  private void add(Message message) {
    if (message.getRole() == Role.TOOL) {
      message.getPartsList().stream()
          .filter(Part::hasToolResult)
          .map(Part::getToolResult)
          .forEach(
              result ->
                  results.computeIfAbsent(result.getCallId(), _ -> new ArrayDeque<>()).add(result));
    } else if (message.getRole() == Role.ASSISTANT) {
      addReply(message);
    } else if (message.getPartsList().stream()
        .anyMatch(part -> part.hasImage() || hasWords(part))) {
      afterResults.add(message);
    }
  }

  private void addReply(Message reply) {
    if (reply.getPartsList().stream().noneMatch(part -> part.hasToolCall() || hasWords(part))) {
      return;
    }
    answerOpenCalls();
    var sent = reply.toBuilder().clearParts();
    for (Part part : reply.getPartsList()) {
      if (part.hasToolCall()) {
        ToolCall call = mend(part.getToolCall());
        open.add(new OpenCall(part.getToolCall().getId(), call));
        sent.addParts(Part.newBuilder().setToolCall(call));
      } else if (!part.hasOpaque() || part.getOpaque().getProvider().equals(provider)) {
        sent.addParts(part);
      }
    }
    mended.add(sent.build());
  }

  private ToolCall mend(ToolCall call) {
    String id = call.getId();
    for (int n = usedIds.size(); id.isBlank() || !usedIds.add(id); n++) {
      id = "call_mended_" + n;
    }
    String name = NOT_IN_A_NAME.matcher(call.getName()).replaceAll("_");
    return ToolCall.newBuilder()
        .setId(id)
        .setName(
            name.isEmpty()
                ? "unnamed"
                : name.substring(0, Math.min(name.length(), MAX_NAME_LENGTH)))
        // The call's result has told the model what was wrong with them.
        .setArguments(Json.parse(call.getArguments()).isObject() ? call.getArguments() : "{}")
        .addAllOpaque(
            call.getOpaqueList().stream()
                .filter(data -> data.getProvider().equals(provider))
                .toList())
        .build();
  }

  /** Results that answer no call are left out. */
  private void answerOpenCalls() {
    for (OpenCall call : open) {
      Queue<ToolResult> stored = results.get(call.storedId);
      var result =
          stored == null || stored.isEmpty()
              ? ToolResult.newBuilder().setContent(INTERRUPTED).setFailed(true)
              : stored.remove().toBuilder();
      result.setCallId(call.sent.getId()).setName(call.sent.getName());
      mended.add(
          Message.newBuilder()
              .setRole(Role.TOOL)
              .addParts(Part.newBuilder().setToolResult(result))
              .build());
    }
    mended.addAll(afterResults);
    open.clear();
    results.clear();
    afterResults.clear();
  }

  private static boolean hasWords(Part part) {
    return !part.getText().isBlank();
  }
}
