package io.talaria.gateway.responses;

import java.util.ArrayList;
import java.util.List;

/**
 * Cuts text at places that depend on the text alone. A run's text arrives in other pieces on a
 * replay than it did live, and a sequence number must mean the same both times.
 */
final class Words {
  static final int MAX_CHARS = 24;

  private final StringBuilder word = new StringBuilder();

  /** The pieces that this text completes. */
  List<String> add(String text) {
    var pieces = new ArrayList<String>();
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      boolean endsWord =
          Character.isWhitespace(next)
              && !word.isEmpty()
              && !Character.isWhitespace(word.charAt(word.length() - 1));
      word.append(next);
      if (endsWord || word.length() >= MAX_CHARS + (Character.isHighSurrogate(next) ? 1 : 0)) {
        pieces.addAll(flush());
      }
    }
    return pieces;
  }

  /** What has been held back, if anything. */
  List<String> flush() {
    List<String> rest = word.isEmpty() ? List.of() : List.of(word.toString());
    word.setLength(0);
    return rest;
  }
}
