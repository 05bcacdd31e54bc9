package io.talaria.systemtests.responses;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.openai.core.ObjectMappers;
import com.openai.models.chat.completions.ChatCompletion;
import com.openai.models.chat.completions.ChatCompletionChunk;
import com.openai.models.responses.Response;
import com.openai.models.responses.ResponseStreamEvent;
import com.openai.models.responses.inputitems.ResponseItemList;
import java.util.function.Consumer;

/** Validates with OpenAI's Java SDK: required fields, types and enumerations, at every depth. */
final class OpenAiSchema {
  private static final ObjectMapper SDK = ObjectMappers.jsonMapper();

  // The SDK takes a missing field for a null one, where OpenAI's schema and Open Responses do not.
  private static final String[] ALWAYS_IN_A_RESPONSE =
      """
      completed_at status incomplete_details previous_response_id instructions error truncation text
      top_p presence_penalty frequency_penalty top_logprobs temperature reasoning usage metadata
      max_output_tokens max_tool_calls store background service_tier safety_identifier
      prompt_cache_key
      """
          .split("\\s+");

  private OpenAiSchema() {}

  static JsonNode response(JsonNode json) {
    assertThat(json.fieldNames()).toIterable().contains(ALWAYS_IN_A_RESPONSE);
    assertThat(json.path("reasoning").fieldNames()).toIterable().contains("effort", "summary");
    return check(json, Response.class, Response::validate);
  }

  static JsonNode event(JsonNode json) {
    return check(json, ResponseStreamEvent.class, ResponseStreamEvent::validate);
  }

  static JsonNode inputItems(JsonNode json) {
    return check(json, ResponseItemList.class, ResponseItemList::validate);
  }

  static JsonNode completion(JsonNode json) {
    assertThat(json.at("/choices/0").fieldNames()).toIterable().contains("logprobs");
    assertThat(json.at("/choices/0/message").fieldNames())
        .toIterable()
        .contains("content", "refusal");
    return check(json, ChatCompletion.class, ChatCompletion::validate);
  }

  static JsonNode chunk(JsonNode json) {
    return check(json, ChatCompletionChunk.class, ChatCompletionChunk::validate);
  }

  private static <T> JsonNode check(JsonNode json, Class<T> type, Consumer<T> validate) {
    try {
      validate.accept(SDK.treeToValue(json, type));
      return json;
    } catch (Exception e) {
      throw new AssertionError("Not a valid " + type.getSimpleName() + ": " + json, e);
    }
  }
}
