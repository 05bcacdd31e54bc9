package io.talaria.tools.edits;

import com.github.difflib.UnifiedDiffUtils;
import com.github.difflib.algorithm.Change;
import com.github.difflib.algorithm.DiffAlgorithmListener;
import com.github.difflib.algorithm.myers.MyersDiff;
import com.github.difflib.patch.DeltaType;
import com.github.difflib.patch.Patch;
import com.google.common.base.Strings;
import io.talaria.common.text.DecodedText.Edit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Finds the little that differs between two texts, so that the rest need not be touched. */
public final class Differences {
  private static final int MAX_DIFFERING_LINES = 2_000;
  private static final int MAX_COMPARISONS = 50_000_000;
  private static final int CONTEXT_LINES = 3;

  private Differences() {}

  public static String unified(String path, String before, List<Edit> edits) {
    var old = new Lines(before);
    var now = new Lines(applied(before, edits));
    Patch<String> patch = Patch.generate(old, now, changes(old, now));
    return String.join(
        "\n", UnifiedDiffUtils.generateUnifiedDiff(path, path, old, patch, CONTEXT_LINES));
  }

  static String applied(String text, List<Edit> edits) {
    var result = new StringBuilder();
    int copied = 0;
    for (Edit edit : edits) {
      result.append(text, copied, edit.start()).append(edit.text());
      copied = edit.end();
    }
    return result.append(text, copied, text.length()).toString();
  }

  /** The edits that turn one text into the other, where the first starts at {@code offset}. */
  static List<Edit> between(String before, String after, int offset) {
    // With an LF added, a text's lines are just what lies between its LFs.
    var old = new Lines(before + "\n");
    var now = new Lines(after + "\n");
    var edits = new ArrayList<Edit>();
    for (Change change : changes(old, now)) {
      int count = change.endOriginal - change.startOriginal;
      if (count == change.endRevised - change.startRevised) {
        for (int i = 0; i < count; i++) {
          int line = change.startOriginal + i;
          edits.add(
              narrowed(old.get(line), now.get(change.startRevised + i), offset + old.start(line)));
        }
      } else if (change.endOriginal < old.size()) {
        edits.add(
            narrowed(
                old.span(change.startOriginal, change.endOriginal),
                now.span(change.startRevised, change.endRevised),
                offset + old.start(change.startOriginal)));
      } else {
        // The last lines have no LF after them, so they come and go with the one before them.
        int from = Math.max(0, old.start(change.startOriginal) - 1);
        int fromAfter = Math.max(0, now.start(change.startRevised) - 1);
        edits.add(narrowed(before.substring(from), after.substring(fromAfter), offset + from));
      }
    }
    return edits;
  }

  /** In order. If too much differs, all from the first difference to the last is one change. */
  static List<Change> changes(List<String> old, List<String> now) {
    int shortest = Math.min(old.size(), now.size());
    int head = 0;
    while (head < shortest && old.get(head).equals(now.get(head))) {
      head++;
    }
    int tail = 0;
    while (head + tail < shortest
        && old.get(old.size() - 1 - tail).equals(now.get(now.size() - 1 - tail))) {
      tail++;
    }
    List<String> from = List.copyOf(old.subList(head, old.size() - tail));
    List<String> to = List.copyOf(now.subList(head, now.size() - tail));
    int skipped = head;
    return myers(from, to).stream()
        .map(
            change ->
                new Change(
                    change.deltaType,
                    change.startOriginal + skipped,
                    change.endOriginal + skipped,
                    change.startRevised + skipped,
                    change.endRevised + skipped))
        .sorted(Comparator.comparingInt(change -> change.startOriginal))
        .toList();
  }

  private static List<Change> myers(List<String> from, List<String> to) {
    int steps = Math.min(MAX_DIFFERING_LINES, MAX_COMPARISONS / (from.size() + to.size() + 1));
    try {
      return new MyersDiff<String>().computeDiff(from, to, new Limit(steps));
    } catch (TooDifferent _) {
      return List.of(new Change(DeltaType.CHANGE, 0, from.size(), 0, to.size()));
    }
  }

  private static Edit narrowed(String before, String after, int offset) {
    int head = Strings.commonPrefix(before, after).length();
    int tail = Strings.commonSuffix(before.substring(head), after.substring(head)).length();
    return new Edit(
        offset + head,
        offset + before.length() - tail,
        after.substring(head, after.length() - tail));
  }

  private static final class TooDifferent extends RuntimeException {}

  private record Limit(int steps) implements DiffAlgorithmListener {
    @Override
    public void diffStart() {}

    @Override
    public void diffStep(int step, int max) {
      if (step > steps) {
        throw new TooDifferent();
      }
    }

    @Override
    public void diffEnd() {}
  }
}
