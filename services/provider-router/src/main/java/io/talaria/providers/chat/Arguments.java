package io.talaria.providers.chat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.providers.transport.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;

/** The argument text that arrived under one call's labels, which may be that of several calls. */
final class Arguments {
  private final StringBuilder text = new StringBuilder();
  private String last = "";
  private boolean eachRestatesTheLast = true;

  void append(String fragment) {
    if (!fragment.isEmpty()) {
      eachRestatesTheLast &= fragment.startsWith(last);
      last = fragment;
      text.append(fragment);
    }
  }

  boolean isEmpty() {
    return text.isEmpty();
  }

  boolean isWhole() {
    return (last.isBlank() || last.stripTrailing().endsWith("}")) && !objectsAtStart().isEmpty();
  }

  /**
   * The arguments of each call, of which there is at least one.
   *
   * @param eachWasNamed whether an empty object beside others is a call rather than a placeholder
   */
  List<String> split(boolean truncated, boolean eachWasNamed) {
    String all = text.toString();
    JsonNode parsed = Json.parse(all);
    if (parsed.isTextual() && Json.parse(parsed.textValue()).isObject()) {
      return List.of(parsed.textValue());
    }
    if (!parsed.isMissingNode()) {
      return List.of(all);
    }
    // In a truncated reply, the last fragment could be an inner object that only looks like this.
    if (!truncated && lastRestatesAll(all)) {
      return List.of(last);
    }
    List<String> objects = objectsAtStart();
    String rest = all.substring(objects.stream().mapToInt(String::length).sum()).strip();
    if (objects.isEmpty() || !(rest.isEmpty() || rest.startsWith("{"))) {
      return List.of(all);
    }
    var calls = new ArrayList<String>();
    var seen = new HashSet<JsonNode>();
    for (String object : objects) {
      JsonNode value = Json.parse(object);
      if (seen.add(value) && (eachWasNamed || !value.isEmpty())) {
        calls.add(object.strip());
      }
    }
    if (!rest.isEmpty()) {
      calls.add(rest);
    }
    return calls.isEmpty() ? List.of(objects.getFirst()) : calls;
  }

  private boolean lastRestatesAll(String all) {
    String before = all.substring(0, all.length() - last.length());
    return (eachRestatesTheLast || last.startsWith(before)) && Json.parse(last).isObject();
  }

  /** The complete objects with which the text starts, each with the space before it. */
  private List<String> objectsAtStart() {
    var objects = new ArrayList<String>();
    int start = 0;
    try (JsonParser parser = Json.MAPPER.createParser(text.toString())) {
      while (parser.nextToken() == JsonToken.START_OBJECT) {
        parser.skipChildren();
        int end = (int) parser.currentLocation().getCharOffset();
        objects.add(text.substring(start, end));
        start = end;
      }
      return objects;
    } catch (IOException brokenFromHereOn) {
      return objects;
    }
  }
}
