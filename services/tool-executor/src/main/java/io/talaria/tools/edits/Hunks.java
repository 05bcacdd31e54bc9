package io.talaria.tools.edits;

import io.talaria.common.text.DecodedText.Edit;
import io.talaria.tools.ToolFailure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Finds the place of each of a patch's hunks in one file. */
public final class Hunks {
  private final Lines file;
  private final LineFinder finder;
  private final BitSet changed = new BitSet();

  // Where the previous hunk lies. The next is looked for after it first.
  private int previousStart;
  private int previousEnd;
  private int previousAnchor = -1;

  private Hunks(Lines file) {
    this.file = file;
    this.finder = new LineFinder(file);
  }

  /**
   * The edits of a {@link Document}'s text.
   *
   * @throws ToolFailure unless it is clear where they all go
   */
  public static List<Edit> in(String text, List<Hunk> hunks) {
    var placer = new Hunks(new Lines(text));
    var edits = new ArrayList<Edit>();
    for (int i = 0; i < hunks.size(); i++) {
      try {
        edits.addAll(placer.place(hunks.get(i)));
      } catch (ToolFailure failure) {
        throw new ToolFailure("hunk %d: %s".formatted(i + 1, failure.getMessage()));
      }
    }
    edits.sort(Comparator.comparingInt(Edit::start).thenComparingInt(Edit::end));
    for (int i = 1; i < edits.size(); i++) {
      if (edits.get(i).start() < edits.get(i - 1).end()) {
        throw new ToolFailure("two hunks change the same lines. Merge them.");
      }
    }
    return edits;
  }

  private List<Edit> place(Hunk hunk) {
    List<String> sought = hunk.sought();
    int start = sought.isEmpty() ? placeOfAddition(hunk) : placeOf(sought, hunk);
    claim(hunk, start);
    previousStart = start;
    previousEnd = start + sought.size();
    return hunk.editsAt(file, start);
  }

  // Hunks may share context, but no line can be removed twice.
  private void claim(Hunk hunk, int start) {
    int next = start;
    for (Hunk.Line line : hunk.lines()) {
      if (line.kind() == Hunk.Kind.REMOVED) {
        if (changed.get(next)) {
          throw new ToolFailure("an earlier hunk changes line %d too.".formatted(next + 1));
        }
        changed.set(next);
      }
      next += line.kind() == Hunk.Kind.ADDED ? 0 : 1;
    }
  }

  private int placeOfAddition(Hunk hunk) {
    if (hunk.atEnd() || hunk.anchors().isEmpty()) {
      return file.size();
    }
    return 1
        + anchor(hunk.anchors())
            .orElseThrow(
                () -> new ToolFailure("it has no context, and the text after @@ was not found."));
  }

  private int placeOf(List<String> sought, Hunk hunk) {
    IntPredicate fits = start -> !hunk.atEnd() || start + sought.size() == file.size();
    OptionalInt anchor = anchor(hunk.anchors());
    if (anchor.isPresent()) {
      // The anchor may also be one of the hunk's own lines.
      int[] below = finder.find(sought, fits.and(at -> at + sought.size() > anchor.getAsInt()));
      if (below.length > 0) {
        boolean sameScope = anchor.getAsInt() == previousAnchor;
        previousAnchor = anchor.getAsInt();
        return sameScope ? preferFrom(previousEnd, below)[0] : below[0];
      }
    }
    int[] candidates = preferFrom(previousEnd, finder.find(sought, fits));
    if (candidates.length == 0) {
      throw new ToolFailure(
          "its context and removed lines were not found%s.%s"
              .formatted(hunk.atEnd() ? " at the end of the file" : "", finder.nearMiss(sought)));
    }
    if (candidates.length > 1) {
      throw new ToolFailure(
          "it matches %d places (%s). Add context, or name an earlier line after @@."
              .formatted(candidates.length, Replacement.describe(candidates, line -> line)));
    }
    return candidates[0];
  }

  /** The line of the last anchor; empty if there is none or one is not in the file. */
  private OptionalInt anchor(List<String> anchors) {
    OptionalInt found = OptionalInt.empty();
    for (String anchor : anchors) {
      int[] lines = linesLike(anchor, found.isPresent() ? found.getAsInt() + 1 : 0);
      if (lines.length == 0) {
        return OptionalInt.empty();
      }
      // Of lines that look alike, the outermost anchor means the next one.
      int from = found.isPresent() ? 0 : previousStart;
      found = OptionalInt.of(preferFrom(from, lines)[0]);
    }
    return found;
  }

  private int[] linesLike(String anchor, int from) {
    int[] whole = finder.findLoosely(anchor, from);
    return whole.length > 0
        ? whole
        : IntStream.range(from, file.size())
            .filter(line -> file.get(line).contains(anchor))
            .toArray();
  }

  private static int[] preferFrom(int first, int[] lines) {
    int[] onward = Arrays.stream(lines).filter(line -> line >= first).toArray();
    return onward.length > 0 ? onward : lines;
  }
}
