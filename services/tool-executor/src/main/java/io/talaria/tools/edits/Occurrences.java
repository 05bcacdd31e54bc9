package io.talaria.tools.edits;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Knuth-Morris-Pratt search, whose time is linear however repetitive a file is. */
final class Occurrences {
  private Occurrences() {}

  /** Every place where a pattern that is not empty starts, overlapping ones too. */
  static int[] of(int[] pattern, int length, IntUnaryOperator symbolAt) {
    int[] border = new int[pattern.length];
    for (int i = 1; i < pattern.length; i++) {
      border[i] = advance(pattern, border, border[i - 1], pattern[i]);
    }
    var starts = IntStream.builder();
    int matched = 0;
    for (int i = 0; i < length; i++) {
      matched = advance(pattern, border, matched, symbolAt.applyAsInt(i));
      if (matched == pattern.length) {
        starts.add(i + 1 - matched);
        matched = border[matched - 1];
      }
    }
    return starts.build().toArray();
  }

  /** Drops each start that lies inside the occurrence before it. */
  static int[] apart(int[] starts, int length) {
    int[] kept = new int[starts.length];
    int count = 0;
    for (int start : starts) {
      if (count == 0 || start >= kept[count - 1] + length) {
        kept[count++] = start;
      }
    }
    return Arrays.copyOf(kept, count);
  }

  private static int advance(int[] pattern, int[] border, int matched, int symbol) {
    while (matched > 0 && pattern[matched] != symbol) {
      matched = border[matched - 1];
    }
    return pattern[matched] == symbol ? matched + 1 : 0;
  }
}
