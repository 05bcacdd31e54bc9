package io.talaria.gateway.chat;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_EMPTY;
import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_NULL;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.talaria.gateway.openai.Unfinished;
import io.talaria.proto.Outcome;
import io.talaria.proto.Run;
import io.talaria.proto.ToolCall;
import io.talaria.proto.Usage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An answer that is not streamed, and the parts that chunks share with it. */
record Completion(
    String id,
    String object,
    long created,
    String model,
    List<Choice> choices,
    Tokens usage,
    @JsonInclude(NON_NULL) @Nullable Unfinished hermes) {

  record Choice(int index, Answer message, @Nullable Record logprobs, String finishReason) {}

  record Answer(
      String role,
      @Nullable String content,
      @Nullable String refusal,
      @JsonInclude(NON_EMPTY) String reasoningContent,
      @JsonInclude(NON_EMPTY) List<Call> toolCalls) {}

  record Call(String id, String type, Function function) {
    static Call of(ToolCall call) {
      return new Call(call.getId(), "function", new Function(call.getName(), call.getArguments()));
    }
  }

  record Function(@JsonInclude(NON_NULL) @Nullable String name, String arguments) {}

  record Tokens(
      long promptTokens,
      long completionTokens,
      long totalTokens,
      PromptDetails promptTokensDetails,
      CompletionDetails completionTokensDetails) {

    record PromptDetails(long cachedTokens) {}

    record CompletionDetails(long reasoningTokens) {}

    static Tokens of(Usage usage) {
      return new Tokens(
          usage.getInputTokens(),
          usage.getOutputTokens(),
          usage.getInputTokens() + usage.getOutputTokens(),
          new PromptDetails(usage.getCacheReadTokens()),
          new CompletionDetails(usage.getReasoningTokens()));
    }
  }

  static Completion of(Run run, String model, String reasoning) {
    Outcome outcome = run.getOutcome();
    List<Call> calls = outcome.getClientCallsList().stream().map(Call::of).toList();
    String content = outcome.getText().isEmpty() && !calls.isEmpty() ? null : outcome.getText();
    var answer = new Answer("assistant", content, null, reasoning, calls);
    return new Completion(
        idOf(run),
        "chat.completion",
        run.getCreatedAtMillis() / 1000,
        model,
        List.of(new Choice(0, answer, null, finishReason(outcome))),
        Tokens.of(outcome.getUsage()),
        Unfinished.of(outcome).orElse(null));
  }

  static String idOf(Run run) {
    return "chatcmpl-" + run.getId();
  }

  static String finishReason(Outcome outcome) {
    return switch (outcome.getFinish()) {
      case CLIENT_TOOLS -> "tool_calls";
      case CONTENT_FILTER -> "content_filter";
      case LENGTH, ITERATION_CAP, REPEATED_FAILURE -> "length";
      default -> "stop";
    };
  }
}
