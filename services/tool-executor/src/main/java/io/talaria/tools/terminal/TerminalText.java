package io.talaria.tools.terminal;

import java.util.regex.Pattern;

/** Makes what a program printed for a terminal readable as text. */
final class TerminalText {
  // Control sequences, titles and links, and the remaining short escapes.
  private static final Pattern ESCAPES =
      Pattern.compile(
          "\\e\\[[0-?]*+[ -/]*+[@-~]|\\e][^\\a\\e]*+(?:\\a|\\e\\\\)|\\e[ -/]*+[0-~]|\\x00");

  private TerminalText() {}

  static String of(String printed) {
    return ESCAPES.matcher(printed).replaceAll("").replace("\r\n", "\n").stripTrailing();
  }

  /** For bytes from the middle of a stream, which may start or end in the middle of a character. */
  static String ofExcerpt(String printed) {
    return of(printed.replaceAll("\\A\uFFFD{1,3}|\uFFFD\\z", ""));
  }
}
