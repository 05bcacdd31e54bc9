package io.talaria.gateway.responses;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.talaria.common.text.Excerpts;
import io.talaria.gateway.http.Json;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Keeps frames under the 64 KiB at which some readers give up, by shortening what is only for
 * display: reasoning and the agent's own tool calls. Answers and the client's calls stay whole.
 */
final class Frames {
  private static final int MAX_BYTES = 60_000;
  private static final int LEAST_CHARS = 200;
  private static final List<Integer> LENGTHS =
      List.of(MAX_BYTES, 16_000, 4_000, 1_000, LEAST_CHARS);

  private Frames() {}

  /** Whether the value leaves most of a frame to others. */
  static boolean isSmall(Object value) {
    return size(value) <= MAX_BYTES / 3;
  }

  static Item fit(Item item) {
    return LENGTHS.stream()
        .map(length -> shorten(item, length))
        .filter(Frames::fits)
        .findFirst()
        .orElse(item);
  }

  static Response fit(List<Item> items, Function<List<Item>, Response> body) {
    // Hundreds of calls are too much however short each is.
    List<Item> essential = items.stream().filter(item -> !isForDisplay(item)).toList();
    return Stream.concat(
            LENGTHS.stream().map(length -> shorten(items, length)), Stream.of(essential))
        .map(body)
        .filter(Frames::fits)
        .findFirst()
        .orElseGet(() -> body.apply(shorten(items, LEAST_CHARS)));
  }

  private static boolean isForDisplay(Item item) {
    return item instanceof Item.Reasoning || ItemId.isOfAgentTool(item.id());
  }

  private static List<Item> shorten(List<Item> items, int length) {
    return items.stream().map(item -> shorten(item, length)).toList();
  }

  private static Item shorten(Item item, int length) {
    return switch (item) {
      case Item.Reasoning(var id, var status, var summary) ->
          new Item.Reasoning(
              id,
              status,
              summary.stream()
                  .map(part -> new Content.Summary(Excerpts.headAndTail(part.text(), length)))
                  .toList());
      case Item.Call(var id, var status, var callId, var name, var arguments)
          when isForDisplay(item) ->
          new Item.Call(id, status, callId, name, shortenJson(arguments, length));
      case Item.Result(var id, var status, var callId, var output) ->
          new Item.ResultInParts(
              id, status, callId, List.of(new Content.InputText(shortenJson(output, length))));
      case Item.HostedCall(var id, var status, var server, var name, var arguments, var output) ->
          new Item.HostedCall(
              id,
              status,
              server,
              name,
              shortenJson(arguments, length),
              output == null ? null : shortenJson(output, length));
      default -> item;
    };
  }

  /** Clients parse these, so the result is JSON too, and keeps the fields if it can. */
  private static String shortenJson(String json, int length) {
    if (json.length() <= length) {
      return json;
    }
    if (Json.readOrMissing(json) instanceof ObjectNode object) {
      for (Map.Entry<String, JsonNode> field : object.properties()) {
        if (field.getValue() instanceof TextNode text) {
          field.setValue(new TextNode(Excerpts.headAndTail(text.asText(), length / 2)));
        }
      }
      String shorter = object.toString();
      if (shorter.length() <= length) {
        return shorter;
      }
    }
    return Json.write(Map.of("excerpt", Excerpts.headAndTail(json, length / 2)));
  }

  private static boolean fits(Object value) {
    return size(value) <= MAX_BYTES;
  }

  private static int size(Object value) {
    return Json.write(value).getBytes(UTF_8).length;
  }
}
