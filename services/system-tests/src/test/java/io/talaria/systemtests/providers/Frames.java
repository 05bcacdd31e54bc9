package io.talaria.systemtests.providers;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import java.util.Map;

/** Chunks as a vendor might write them. In the text given here, ' stands for ". */
final class Frames {
  static final String DONE = "[DONE]";

  private static final ObjectMapper JSON = new ObjectMapper();

  private Frames() {}

  static String json(String text) {
    return text.replace('\'', '"');
  }

  static String delta(String delta) {
    return json("{'choices':[{'index':0,'delta':" + delta + ",'finish_reason':null}]}");
  }

  static String message(String message) {
    return json("{'choices':[{'message':" + message + "}]}");
  }

  static String text(String text) {
    return delta("{'content':'" + text + "'}");
  }

  static String finish(String reason) {
    return json("{'choices':[{'index':0,'delta':{},'finish_reason':'" + reason + "'}]}");
  }

  /** A fragment of a tool call, always at index 0. */
  static String call(String id, String name, String arguments) {
    var call =
        Map.of(
            "index", 0, "id", id, "function", Map.of("name", name, "arguments", json(arguments)));
    var choice = Map.of("delta", Map.of("tool_calls", List.of(call)));
    return JSON.valueToTree(Map.of("choices", List.of(choice))).toString();
  }
}
