package io.talaria.gateway.openai;

import io.talaria.gateway.http.Field;
import io.talaria.proto.ModelOptions;
import io.talaria.proto.ResponseFormat;
import java.util.List;

/** Reads what a client asks of the model, in the spelling of either API. */
public final class Options {
  private static final int MAX_STOPS = 16;

  private Options() {}

  public static ModelOptions read(Field body) {
    var options = ModelOptions.newBuilder();
    body.get("max_completion_tokens")
        .or(body.get("max_output_tokens"))
        .or(body.get("max_tokens"))
        .optional(tokens -> (int) tokens.integer(1, Integer.MAX_VALUE))
        .ifPresent(options::setMaxTokens);
    body.get("temperature").optional(it -> it.number(0, 2)).ifPresent(options::setTemperature);
    body.get("top_p").optional(it -> it.number(0, 1)).ifPresent(options::setTopP);
    body.get("presence_penalty")
        .optional(it -> it.number(-2, 2))
        .ifPresent(options::setPresencePenalty);
    body.get("frequency_penalty")
        .optional(it -> it.number(-2, 2))
        .ifPresent(options::setFrequencyPenalty);
    body.get("seed")
        .optional(it -> it.integer(Long.MIN_VALUE, Long.MAX_VALUE))
        .ifPresent(options::setSeed);
    body.get("stop").optional(Options::stops).ifPresent(options::addAllStop);
    Field biases = body.get("logit_bias");
    for (String token : biases.optional(Field::names).orElse(List.of())) {
      options.putLogitBias(token, biases.get(token).number(-100, 100));
    }
    body.get("parallel_tool_calls").optional(Field::bool).ifPresent(options::setParallelToolCalls);
    body.get("tool_choice").optional(ClientTools::choice).ifPresent(options::setToolChoice);
    body.get("response_format")
        .or(body.get("text").get("format"))
        .optional(Options::format)
        .ifPresent(options::setResponseFormat);

    Field hermes = body.get("model_options");
    Field effort = body.get("reasoning_effort").or(body.get("reasoning").get("effort"));
    return options
        .setReasoningEffort(effort.or(hermes.get("reasoning_effort")).textOr(""))
        .setServiceTier(body.get("service_tier").or(hermes.get("service_tier")).textOr(""))
        .setVerbosity(body.get("verbosity").or(body.get("text").get("verbosity")).textOr(""))
        .build();
  }

  private static List<String> stops(Field stop) {
    List<Field> stops = stop.json().isTextual() ? List.of(stop) : stop.items(MAX_STOPS);
    // An empty one is a form's blank field, and would match at once.
    return stops.stream().map(Field::text).filter(text -> !text.isEmpty()).toList();
  }

  private static ResponseFormat format(Field format) {
    var read = ResponseFormat.newBuilder();
    switch (format.get("type").oneOf("text", "json_object", "json_schema")) {
      case "json_object" -> read.setType(ResponseFormat.Type.JSON_OBJECT);
      case "json_schema" -> {
        Field schema = format.get("json_schema").isPresent() ? format.get("json_schema") : format;
        read.setType(ResponseFormat.Type.JSON_SCHEMA)
            .setName(schema.get("name").textOr("response"))
            .setDescription(schema.get("description").textOr(""))
            .setSchema(schema.get("schema").object().toString());
        schema.get("strict").optional(Field::bool).ifPresent(read::setStrict);
      }
      default -> {}
    }
    return read.build();
  }
}
