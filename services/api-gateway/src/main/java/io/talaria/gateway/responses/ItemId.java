package io.talaria.gateway.responses;

import java.util.Optional;
import java.util.regex.Pattern;

/** An item's id says where in which run the item is, so no table is needed to find it. */
record ItemId(String runId, Origin origin, int index) {
  private static final Pattern FORM = Pattern.compile("[a-z]+_([0-9a-f]{32})_([iot])(\\d{1,9})");

  enum Origin {
    INPUT,
    OUTPUT,
    /** Output that reports on one of the agent's own tools. */
    TOOL
  }

  static Optional<ItemId> parse(String id) {
    var match = FORM.matcher(id);
    if (!match.matches()) {
      return Optional.empty();
    }
    Origin origin =
        switch (match.group(2)) {
          case "i" -> Origin.INPUT;
          case "o" -> Origin.OUTPUT;
          default -> Origin.TOOL;
        };
    return Optional.of(new ItemId(match.group(1), origin, Integer.parseInt(match.group(3))));
  }

  static boolean isOfAgentTool(String id) {
    return parse(id).filter(parsed -> parsed.origin == Origin.TOOL).isPresent();
  }

  String as(String prefix) {
    return prefix + "_" + runId + "_" + Character.toLowerCase(origin.name().charAt(0)) + index;
  }
}
