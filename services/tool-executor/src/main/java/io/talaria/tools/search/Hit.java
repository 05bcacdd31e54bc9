package io.talaria.tools.search;

import java.util.ArrayList;
import java.util.List;

/** A line that matched or, if not {@code matched}, one shown as its context. */
record Hit(String path, long line, String content, boolean matched) {
  /** Each match with its context. A line between two matches goes with only one of them. */
  static List<List<Hit>> byMatch(List<Hit> hits, int context) {
    var groups = new ArrayList<List<Hit>>();
    var leading = new ArrayList<Hit>();
    Hit lastMatch = null;
    for (Hit hit : hits) {
      if (hit.matched()) {
        leading.add(hit);
        groups.add(leading);
        leading = new ArrayList<>();
        lastMatch = hit;
      } else if (lastMatch != null
          && lastMatch.path().equals(hit.path())
          && hit.line() <= lastMatch.line() + context) {
        groups.getLast().add(hit);
      } else {
        leading.add(hit);
      }
    }
    return groups;
  }
}
