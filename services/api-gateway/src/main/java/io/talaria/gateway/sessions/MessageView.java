package io.talaria.gateway.sessions;

import static com.google.common.base.Strings.emptyToNull;

import io.talaria.gateway.runs.RunViews;
import io.talaria.gateway.turns.RunNames;
import io.talaria.proto.Part;
import io.talaria.proto.SessionMessage;
import io.talaria.proto.ToolResult;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A session's message in Hermes's shape. */
public record MessageView(
    int id,
    String sessionId,
    String runId,
    String role,
    String content,
    List<String> images,
    @Nullable String toolCallId,
    @Nullable List<Call> toolCalls,
    @Nullable String toolName,
    BigDecimal timestamp,
    @Nullable Long tokenCount,
    @Nullable String finishReason,
    @Nullable String reasoning,
    @Nullable String reasoningContent,
    @Nullable String displayKind) {

  public record Call(String id, String type, Invocation function) {}

  public record Invocation(String name, String arguments) {}

  static MessageView of(SessionMessage stored, String sessionId) {
    List<Part> parts = stored.getMessage().getPartsList();
    ToolResult result =
        parts.isEmpty() ? ToolResult.getDefaultInstance() : parts.getFirst().getToolResult();
    List<Call> calls =
        parts.stream()
            .filter(Part::hasToolCall)
            .map(Part::getToolCall)
            .map(
                it ->
                    new Call(
                        it.getId(), "function", new Invocation(it.getName(), it.getArguments())))
            .toList();
    String reasoning = emptyToNull(joined(parts, Part::getReasoning));
    return new MessageView(
        stored.getNumber(),
        sessionId,
        RunNames.of(stored.getRunId()),
        RunViews.lower(stored.getMessage().getRole()),
        joined(parts, Part::getText) + result.getContent(),
        parts.stream().filter(Part::hasImage).map(part -> part.getImage().getUrl()).toList(),
        emptyToNull(result.getCallId()),
        calls.isEmpty() ? null : calls,
        emptyToNull(result.getName()),
        RunViews.seconds(stored.getAtMillis()),
        stored.getOutputTokens() == 0 ? null : stored.getOutputTokens(),
        emptyToNull(stored.getFinishReason()),
        reasoning,
        reasoning,
        stored.getSummary() ? "summary" : null);
  }

  private static String joined(List<Part> parts, Function<Part, String> text) {
    return parts.stream().map(text).collect(Collectors.joining());
  }
}
