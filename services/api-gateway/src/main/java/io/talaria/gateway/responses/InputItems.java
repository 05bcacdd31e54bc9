package io.talaria.gateway.responses;

import io.talaria.gateway.http.Field;
import io.talaria.gateway.openai.Contents;
import io.talaria.gateway.openai.Dialogue;
import io.talaria.proto.Message;
import io.talaria.proto.Message.Role;
import io.talaria.proto.Part;
import io.talaria.proto.Run;
import io.talaria.proto.StartRequest;
import io.talaria.proto.ToolCall;
import io.talaria.proto.ToolResult;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Reads a request's items as messages. */
final class InputItems {
  private static final String NOT_SENT_BACK = "{\"note\":\"The result is no longer known.\"}";

  /**
   * One item.
   *
   * @param agentTool whether it is a call or a result of one of the agent's own tools
   */
  private record Entry(Role role, List<Part> parts, boolean agentTool) {}

  private final References references;
  private final List<Entry> entries = new ArrayList<>();
  private final List<String> systemMessages = new ArrayList<>();
  private final Set<String> calls = new HashSet<>();
  private final Set<String> previousCalls = new HashSet<>();
  private final List<Field> unmatchedResults = new ArrayList<>();
  private String previousId = "";

  InputItems(References references) {
    this.references = references;
  }

  /** The items go on from this run, so results may answer its calls. */
  void follow(Run previous) {
    previousId = previous.getId();
    previous.getOutcome().getClientCallsList().forEach(call -> previousCalls.add(call.getId()));
  }

  void read(Field items) {
    if (items.json().isTextual()) {
      add(Role.USER, Contents.parts(items), false);
    } else if (items.isPresent() && !items.json().isArray()) {
      throw items.mustBe("a string or an array of items");
    } else {
      items.items(Dialogue.MAX_MESSAGES).forEach(this::readItem);
    }
  }

  List<String> systemMessages() {
    return systemMessages;
  }

  /** Otherwise the result would be dropped, and the model would never hear of it. */
  void requireCallsForResults() {
    if (!unmatchedResults.isEmpty()) {
      throw unmatchedResults
          .getFirst()
          .invalid(
              "call_not_found", "names no function call of the input or the previous response");
    }
  }

  /** Every item as it was given. */
  List<Message> messages() {
    return merged(entries.stream());
  }

  /**
   * Splits the items into a transcript and what is new.
   *
   * @param source the field to blame if there is nothing to answer
   */
  void writeTo(StartRequest.Builder start, Field source) {
    // A run is matched by its text and the client's calls, as one message, without its own tools.
    var silence = new Entry(Role.ASSISTANT, List.of(), false);
    var dialogue = new Dialogue();
    merged(entries.stream().map(entry -> entry.agentTool ? silence : entry))
        .forEach(message -> dialogue.add(message.getRole(), message.getPartsList()));
    dialogue.writeTo(start, source);

    if (entries.stream().anyMatch(Entry::agentTool)) {
      long fresh =
          entries.reversed().stream()
              .takeWhile(entry -> entry.role != Role.ASSISTANT && !entry.agentTool)
              .count();
      start
          .addAllTranscriptToMatch(start.getTranscriptList())
          .clearTranscript()
          .addAllTranscript(merged(entries.stream().limit(entries.size() - fresh)));
    }
  }

  private void readItem(Field item) {
    if (item.json().isTextual()) {
      add(Role.USER, Contents.parts(item), false);
      return;
    }
    String id = item.get("id").textOr("");
    // Some clients name the previous response and send its output as well.
    if (ItemId.parse(id).filter(parsed -> parsed.runId().equals(previousId)).isPresent()) {
      return;
    }
    boolean bareId = !id.isEmpty() && !item.get("role").isPresent();
    switch (item.get("type").textOr(bareId ? "item_reference" : "message")) {
      case "message" -> readMessage(item);
      case "function_call" -> readCall(item, item.get("call_id").text(), ItemId.isOfAgentTool(id));
      case "function_call_output" ->
          readResult(item.get("call_id"), item.get("output"), ItemId.isOfAgentTool(id));
      case "mcp_call" -> {
        readCall(item, item.get("id").text(), ItemId.isOfAgentTool(id));
        addResult(id, item.get("output").textOr(NOT_SENT_BACK), ItemId.isOfAgentTool(id));
      }
      case "item_reference" -> readItem(references.resolve(item));
      // Providers take back only their own signed reasoning, which the run's history holds.
      case "reasoning" -> {}
      default ->
          throw item.get("type")
              .invalid(
                  "unsupported_item_type",
                  "must be message, function_call, function_call_output, mcp_call, reasoning or"
                      + " item_reference");
    }
  }

  private void readMessage(Field message) {
    Field content = message.get("content");
    switch (message.get("role").oneOf("system", "developer", "user", "assistant", "tool")) {
      case "user" -> add(Role.USER, Contents.parts(content), false);
      case "tool" -> readResult(message.get("tool_call_id"), content, false);
      case "assistant" -> {
        add(Role.ASSISTANT, Contents.parts(content), false);
        for (Field call : message.get("tool_calls").items(Dialogue.MAX_CALLS)) {
          readCall(call.get("function"), call.get("id").text(), false);
        }
      }
      default -> systemMessages.add(Contents.text(content));
    }
  }

  private void readCall(Field function, String callId, boolean agentTool) {
    if (!previousCalls.contains(callId)) {
      calls.add(callId);
      ToolCall call = Dialogue.toolCall(callId, function);
      add(Role.ASSISTANT, List.of(Part.newBuilder().setToolCall(call).build()), agentTool);
    }
  }

  private void readResult(Field callId, Field output, boolean agentTool) {
    if (!output.isPresent()) {
      throw output.mustBe("a string or an array of content parts");
    }
    if (!agentTool && !calls.contains(callId.text()) && !previousCalls.contains(callId.text())) {
      unmatchedResults.add(callId);
    }
    addResult(callId.text(), Contents.text(output), agentTool);
  }

  private void addResult(String callId, String content, boolean agentTool) {
    var result = ToolResult.newBuilder().setCallId(callId).setContent(content);
    add(Role.TOOL, List.of(Part.newBuilder().setToolResult(result).build()), agentTool);
  }

  private void add(Role role, List<Part> parts, boolean agentTool) {
    entries.add(new Entry(role, parts, agentTool));
  }

  /** Neighbouring items from the assistant are one reply. */
  private static List<Message> merged(Stream<Entry> entries) {
    var messages = new ArrayList<Message.Builder>();
    entries.forEachOrdered(
        entry -> {
          if (entry.role != Role.ASSISTANT
              || messages.isEmpty()
              || messages.getLast().getRole() != Role.ASSISTANT) {
            messages.add(Message.newBuilder().setRole(entry.role));
          }
          messages.getLast().addAllParts(entry.parts);
        });
    return messages.stream().map(Message.Builder::build).toList();
  }
}
