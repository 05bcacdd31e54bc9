package io.talaria.tools.edits;

import java.util.AbstractList;
import java.util.RandomAccess;
import java.util.stream.IntStream;

/** A text's lines, without their LF. A last LF starts no further line. */
public final class Lines extends AbstractList<String> implements RandomAccess {
  private final String text;

  // Where each line starts, and then where the text ends.
  private final int[] starts;

  public Lines(String text) {
    this.text = text;
    var found = IntStream.builder().add(0);
    for (int at = 0; at < text.length(); ) {
      int end = text.indexOf('\n', at);
      at = end < 0 ? text.length() : end + 1;
      found.add(at);
    }
    starts = found.build().toArray();
  }

  @Override
  public int size() {
    return starts.length - 1;
  }

  @Override
  public String get(int line) {
    int end = starts[line + 1];
    return text.substring(starts[line], text.charAt(end - 1) == '\n' ? end - 1 : end);
  }

  int start(int line) {
    return starts[line];
  }

  /** The text of a range of lines, with their LFs. */
  String span(int from, int to) {
    return text.substring(starts[from], starts[to]);
  }

  boolean lacksLastLf() {
    return !text.isEmpty() && !text.endsWith("\n");
  }
}
