package io.talaria.gateway.openai;

import io.talaria.gateway.http.Field;
import io.talaria.proto.ToolChoice;
import io.talaria.proto.ToolSpec;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.regex.Pattern;

/** Reads the tools that a client offers to run, nested under "function" or not. */
public final class ClientTools {
  private static final int MAX_TOOLS = 128;
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_-]{1,64}");
  private static final String NO_PARAMETERS = "{\"type\":\"object\",\"properties\":{}}";

  private ClientTools() {}

  public static List<ToolSpec> read(Field tools) {
    var specs = new ArrayList<ToolSpec>();
    var names = new HashSet<String>();
    for (Field tool : tools.items(MAX_TOOLS)) {
      if (!tool.get("type").textOr("function").equals("function")) {
        throw tool.get("type")
            .invalid("unsupported_tool_type", "must be 'function'. The agent has its own tools");
      }
      Field function = function(tool);
      Field name = function.get("name");
      if (!NAME.matcher(name.text()).matches()) {
        throw name.mustBe("1 to 64 letters, digits, '_' and '-'");
      }
      if (!names.add(name.text())) {
        throw name.invalid(
            "duplicate_tool", "is '%s', like an earlier tool's".formatted(name.text()));
      }
      var spec =
          ToolSpec.newBuilder()
              .setName(name.text())
              .setDescription(function.get("description").textOr(""))
              .setParameters(
                  function
                      .get("parameters")
                      .optional(schema -> schema.object().toString())
                      .orElse(NO_PARAMETERS));
      function.get("strict").optional(Field::bool).ifPresent(spec::setStrict);
      specs.add(spec.build());
    }
    return specs;
  }

  static ToolChoice choice(Field choice) {
    var read = ToolChoice.newBuilder();
    boolean named = choice.json().path("type").asText().equals("function");
    if (named) {
      return read.setMode(ToolChoice.Mode.REQUIRED)
          .setName(function(choice).get("name").text())
          .build();
    }
    return switch (choice.json().asText()) {
      case "auto" -> read.build();
      case "none" -> read.setMode(ToolChoice.Mode.NONE).build();
      case "required" -> read.setMode(ToolChoice.Mode.REQUIRED).build();
      default ->
          throw choice.invalid(
              "unsupported_tool_choice", "must be auto, none, required or one named function");
    };
  }

  private static Field function(Field tool) {
    return tool.get("function").isPresent() ? tool.get("function") : tool;
  }
}
