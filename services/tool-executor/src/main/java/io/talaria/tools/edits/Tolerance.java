package io.talaria.tools.edits;

import com.google.common.base.CharMatcher;
import java.text.Normalizer;

/**
 * What may differ between a line in a file and a model's copy of it, from the least to the most.
 * None lets a letter, a digit or an escape differ.
 */
enum Tolerance {
  NONE,
  TRAILING_SPACE,
  TYPOGRAPHY,
  ALL_SPACE;

  /** Lines match if this makes them equal. */
  String fold(String line) {
    return switch (this) {
      case NONE -> line;
      case TRAILING_SPACE -> line.stripTrailing();
      case TYPOGRAPHY -> plain(line).stripTrailing();
      case ALL_SPACE -> CharMatcher.whitespace().trimAndCollapseFrom(plain(line), ' ');
    };
  }

  /** The ASCII character that a typographic one is mistaken for. */
  static int plain(int character) {
    return switch (character) {
      case '‘', '’' -> '\'';
      case '“', '”', '„' -> '"';
      case '‐', '‑', '–', '—', '−' -> '-';
      case 0xA0, 0x2007, 0x2009, 0x202F, 0x3000 -> ' ';
      default -> character;
    };
  }

  private static String plain(String line) {
    var folded = new StringBuilder();
    Normalizer.normalize(line, Normalizer.Form.NFC)
        .chars()
        .forEach(c -> folded.append((char) plain(c)));
    return folded.toString();
  }
}
