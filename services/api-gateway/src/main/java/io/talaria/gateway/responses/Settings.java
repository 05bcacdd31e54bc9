package io.talaria.gateway.responses;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_EMPTY;
import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_NULL;
import static com.google.common.base.Strings.emptyToNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonValue;
import io.talaria.proto.ModelOptions;
import io.talaria.proto.ResponseFormat;
import io.talaria.proto.RunSpec;
import io.talaria.proto.ToolChoice;
import io.talaria.proto.ToolSpec;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The fields of a response that repeat its request, with OpenAI's defaults for those unset. */
record Settings(
    @Nullable String instructions,
    List<Tool> tools,
    @Nullable String previousResponseId,
    @Nullable Conversation conversation,
    boolean store,
    boolean background,
    Record toolChoice,
    boolean parallelToolCalls,
    Text text,
    Reasoning reasoning,
    double temperature,
    double topP,
    double presencePenalty,
    double frequencyPenalty,
    int topLogprobs,
    @Nullable Integer maxOutputTokens,
    @Nullable Integer maxToolCalls,
    String truncation,
    String serviceTier,
    Map<String, String> metadata,
    @JsonInclude(NON_NULL) @Nullable String user,
    @Nullable String safetyIdentifier,
    @Nullable String promptCacheKey) {

  record Tool(
      String type,
      String name,
      @Nullable String description,
      @JsonRawValue String parameters,
      @Nullable Boolean strict) {}

  record Conversation(String id) {}

  record Mode(@JsonValue String name) {}

  record Forced(String type, String name) {}

  record Text(Record format, @JsonInclude(NON_EMPTY) String verbosity) {}

  record Format(String type) {}

  record SchemaFormat(
      String type, String name, String description, @JsonRawValue String schema, boolean strict) {}

  record Reasoning(@Nullable String effort, @Nullable String summary) {}

  /**
   * Reads them from a run.
   *
   * @param brief leaves out the instructions and tools, which can be long
   */
  static Settings of(RunSpec spec, Echo echo, boolean brief) {
    ModelOptions options = spec.getOptions();
    return new Settings(
        brief ? null : echo.instructions(),
        brief ? List.of() : spec.getClientToolsList().stream().map(Settings::tool).toList(),
        echo.previousResponseId(),
        echo.conversation() == null ? null : new Conversation(echo.conversation()),
        !spec.getEphemeral(),
        echo.background(),
        choice(options.getToolChoice()),
        !options.hasParallelToolCalls() || options.getParallelToolCalls(),
        new Text(format(options.getResponseFormat()), options.getVerbosity()),
        new Reasoning(emptyToNull(options.getReasoningEffort()), null),
        options.hasTemperature() ? options.getTemperature() : 1,
        options.hasTopP() ? options.getTopP() : 1,
        options.getPresencePenalty(),
        options.getFrequencyPenalty(),
        0,
        options.hasMaxTokens() ? options.getMaxTokens() : null,
        null,
        "auto",
        options.getServiceTier().isEmpty() ? "default" : options.getServiceTier(),
        echo.metadata(),
        echo.user(),
        echo.safetyIdentifier(),
        echo.promptCacheKey());
  }

  private static Tool tool(ToolSpec tool) {
    return new Tool(
        "function",
        tool.getName(),
        emptyToNull(tool.getDescription()),
        tool.getParameters(),
        tool.hasStrict() ? tool.getStrict() : null);
  }

  private static Record choice(ToolChoice choice) {
    return choice.getName().isEmpty()
        ? new Mode(choice.getMode().name().toLowerCase(Locale.ROOT))
        : new Forced("function", choice.getName());
  }

  private static Record format(ResponseFormat format) {
    String type = format.getType().name().toLowerCase(Locale.ROOT);
    return format.getType() == ResponseFormat.Type.JSON_SCHEMA
        ? new SchemaFormat(
            type, format.getName(), format.getDescription(), format.getSchema(), format.getStrict())
        : new Format(type);
  }
}
