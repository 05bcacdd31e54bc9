package io.talaria.tools.edits;

import static java.util.stream.Collectors.joining;

import io.talaria.common.text.DecodedText.Edit;
import io.talaria.tools.ToolFailure;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Puts one string in place of another, which is looked for exactly and then more tolerantly. */
public final class Replacement {
  private static final int MAX_PLACES_NAMED = 5;
  private static final int MAX_PLACES = 100_000;
  private static final int MAX_ADDED_CHARS = 16_000_000;

  private final String old;
  private final String now;
  private final boolean everywhere;

  public Replacement(String old, String now, boolean everywhere) {
    this.old = Document.withLf(old);
    this.now = Document.withLf(now);
    this.everywhere = everywhere;
  }

  /**
   * The edits of a {@link Document}'s text.
   *
   * @throws ToolFailure unless it is clear where they go
   */
  public List<Edit> in(String text) {
    if (old.isEmpty()) {
      throw new ToolFailure("old_string is empty. To create or fill a file, use write_file.");
    }
    if (old.equals(now)) {
      throw new ToolFailure("old_string and new_string are the same, line ends aside.");
    }
    for (IntUnaryOperator fold : List.<IntUnaryOperator>of(c -> c, Tolerance::plain)) {
      // macOS and some editors store an accent apart from its letter.
      for (String sought : List.of(old, Normalizer.normalize(old, Normalizer.Form.NFD))) {
        int[] starts =
            Occurrences.of(
                sought.chars().map(fold).toArray(),
                text.length(),
                at -> fold.applyAsInt(text.charAt(at)));
        if (starts.length > 0) {
          return withinLines(text, sought, starts);
        }
      }
    }
    return ofWholeLines(new Lines(text));
  }

  private List<Edit> withinLines(String text, String sought, int[] starts) {
    List<Edit> edits = Differences.between(sought, now, 0);
    IntUnaryOperator lineOf = at -> (int) text.chars().limit(at).filter(c -> c == '\n').count();
    return Arrays.stream(chosen(starts, sought.length(), lineOf))
        .boxed()
        .flatMap(at -> edits.stream().map(e -> new Edit(at + e.start(), at + e.end(), e.text())))
        .toList();
  }

  private List<Edit> ofWholeLines(Lines file) {
    var finder = new LineFinder(file);
    var sought = new Lines(old);
    int[] starts = old.isBlank() ? new int[0] : finder.find(sought, _ -> true);
    if (starts.length == 0) {
      throw new ToolFailure(
          "old_string was not found."
              + finder.nearMiss(sought)
              + " Read the file, and copy the text without its line numbers.");
    }
    Hunk hunk = Hunk.turning(sought, new Lines(now));
    return Arrays.stream(chosen(starts, sought.size(), line -> line))
        .boxed()
        .flatMap(line -> hunk.editsAt(file, line).stream())
        .toList();
  }

  private int[] chosen(int[] starts, int length, IntUnaryOperator lineOf) {
    if (starts.length > 1 && !everywhere) {
      throw new ToolFailure(
          "old_string matches %d places (%s). Add surrounding text to make it unique, or set replace_all."
              .formatted(starts.length, describe(starts, lineOf)));
    }
    int[] apart = Occurrences.apart(starts, length);
    if (apart.length > MAX_PLACES || (long) apart.length * now.length() > MAX_ADDED_CHARS) {
      throw new ToolFailure(
          "one call can change %d places and write %d characters. Use the terminal for more."
              .formatted(MAX_PLACES, MAX_ADDED_CHARS));
    }
    return apart;
  }

  static String describe(int[] starts, IntUnaryOperator lineOf) {
    return Arrays.stream(starts)
        .limit(MAX_PLACES_NAMED)
        .mapToObj(start -> String.valueOf(lineOf.applyAsInt(start) + 1))
        .collect(joining(", ", "lines ", starts.length > MAX_PLACES_NAMED ? ", …" : ""));
  }
}
