package io.talaria.tools.edits;

import com.github.difflib.algorithm.Change;
import io.talaria.common.text.DecodedText.Edit;
import java.util.ArrayList;
import java.util.List;

/**
 * Lines to find in a file, and what becomes of them.
 *
 * @param anchors lines that come before it, outermost first, such as a class and its method
 * @param atEnd whether it must reach the file's last line
 */
public record Hunk(List<String> anchors, List<Line> lines, boolean atEnd) {
  public enum Kind {
    KEPT,
    REMOVED,
    ADDED
  }

  public record Line(Kind kind, String text) {}

  static Hunk turning(List<String> old, List<String> now) {
    var lines = new ArrayList<Line>();
    int done = 0;
    for (Change change : Differences.changes(old, now)) {
      add(lines, Kind.KEPT, old.subList(done, change.startOriginal));
      add(lines, Kind.REMOVED, old.subList(change.startOriginal, change.endOriginal));
      add(lines, Kind.ADDED, now.subList(change.startRevised, change.endRevised));
      done = change.endOriginal;
    }
    add(lines, Kind.KEPT, old.subList(done, old.size()));
    return new Hunk(List.of(), lines, false);
  }

  /** What must be in the file. */
  List<String> sought() {
    return lines.stream().filter(line -> line.kind() != Kind.ADDED).map(Line::text).toList();
  }

  /** Kept lines stay as the file has them, however loosely they matched. */
  List<Edit> editsAt(Lines file, int first) {
    List<String> sought = sought();
    int end = first + sought.size();
    var indentation = new Indentation(sought, file.subList(first, end));
    var result = new ArrayList<String>();
    int next = first;
    for (Line line : lines) {
      switch (line.kind()) {
        case KEPT -> result.add(file.get(next++));
        case REMOVED -> next++;
        case ADDED -> result.add(indentation.fit(line.text()));
      }
    }
    String after = String.join("\n", result);
    if (!result.isEmpty()) {
      if (end < file.size() || !file.lacksLastLf()) {
        after += "\n";
      } else if (first == end) {
        after = "\n" + after;
      }
    }
    return Differences.between(file.span(first, end), after, file.start(first));
  }

  private static void add(List<Line> lines, Kind kind, List<String> texts) {
    texts.forEach(text -> lines.add(new Line(kind, text)));
  }
}
