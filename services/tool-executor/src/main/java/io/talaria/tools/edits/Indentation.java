package io.talaria.tools.edits;

import io.talaria.tools.ToolFailure;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Indents new lines as the file does, when a model got the old ones' indentation wrong. */
final class Indentation {
  // From the model's indentation to the file's.
  private final NavigableMap<String, String> levels = new TreeMap<>();
  private final boolean differs;

  Indentation(List<String> written, List<String> found) {
    for (int i = 0; i < written.size(); i++) {
      if (!written.get(i).isBlank()) {
        String actual = of(found.get(i));
        String earlier = levels.putIfAbsent(of(written.get(i)), actual);
        if (earlier != null && !earlier.equals(actual)) {
          throw new ToolFailure(
              "the text is there, but indented in a way that leaves the new lines' depth unclear."
                  + " Copy the indentation from the file.");
        }
      }
    }
    differs =
        levels.entrySet().stream().anyMatch(level -> !level.getKey().equals(level.getValue()));
  }

  String fit(String line) {
    if (!differs || line.isBlank()) {
      return line;
    }
    String indent = of(line);
    return translated(indent) + line.substring(indent.length());
  }

  private String translated(String indent) {
    String known = levels.get(indent);
    if (known != null) {
      return known;
    }
    // A depth that the old lines lack is reckoned from the nearest one that they have.
    Map.Entry<String, String> floor = levels.floorEntry(indent);
    Map.Entry<String, String> nearest = floor == null ? levels.firstEntry() : floor;
    String base = nearest.getValue();
    String deepest = levels.lastEntry().getValue();
    String unit = deepest.isEmpty() ? indent : deepest;
    long steps = Math.round((indent.length() - nearest.getKey().length()) * scale());
    return (unit.startsWith("\t") ? "\t" : " ").repeat((int) Math.max(0, base.length() + steps));
  }

  /** How many of the file's characters of indentation stand for one of the model's. */
  private double scale() {
    Map.Entry<String, String> first = levels.firstEntry();
    Map.Entry<String, String> last = levels.lastEntry();
    int written = last.getKey().length() - first.getKey().length();
    if (written > 0) {
      return (double) (last.getValue().length() - first.getValue().length()) / written;
    }
    boolean otherCharacter =
        !last.getKey().isEmpty()
            && !last.getValue().isEmpty()
            && last.getKey().charAt(0) != last.getValue().charAt(0);
    return otherCharacter ? (double) last.getValue().length() / last.getKey().length() : 1;
  }

  private static String of(String line) {
    return line.substring(0, line.length() - line.stripLeading().length());
  }
}
