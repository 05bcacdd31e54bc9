package io.talaria.providers.chat;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.proto.Usage;
import java.util.Optional;
import java.util.stream.Stream;

/** Merges a stream's usage reports. They are running totals, some of them padded with zeros. */
final class UsageReports {
  private final Usage.Builder total = Usage.newBuilder();

  /** The usage so far, if this chunk has a report. */
  Optional<Usage> read(JsonNode chunk) {
    return Stream.of(chunk, chunk.path("choices").path(0), chunk.path("x_groq"))
        .map(holder -> holder.path("usage"))
        .filter(JsonNode::isObject)
        .findFirst()
        .map(this::merge);
  }

  private Usage merge(JsonNode report) {
    long input = largest(total.getInputTokens(), report, "/prompt_tokens", "/input_tokens");
    long output = largest(total.getOutputTokens(), report, "/completion_tokens", "/output_tokens");
    // Gemini and xAI count reasoning in the total but not in the completion.
    long restOfTotal = input > 0 ? report.path("total_tokens").asLong() - input : 0;
    return total
        .setInputTokens(input)
        .setOutputTokens(Math.max(output, restOfTotal))
        .setCacheReadTokens(
            largest(
                total.getCacheReadTokens(),
                report,
                "/prompt_tokens_details/cached_tokens",
                "/prompt_cache_hit_tokens",
                "/cache_read_input_tokens",
                "/cached_tokens"))
        .setCacheWriteTokens(
            largest(
                total.getCacheWriteTokens(),
                report,
                "/prompt_tokens_details/cache_write_tokens",
                "/cache_creation_input_tokens"))
        .setReasoningTokens(
            largest(
                total.getReasoningTokens(),
                report,
                "/completion_tokens_details/reasoning_tokens",
                "/reasoning_tokens"))
        .build();
  }

  private static long largest(long soFar, JsonNode report, String... pointers) {
    return Stream.of(pointers).mapToLong(at -> report.at(at).asLong()).reduce(soFar, Math::max);
  }
}
