package io.talaria.common.text;

/** Shortens text without splitting a character. */
public final class Excerpts {
  private static final int NOTICE_CHARS = 50;

  private Excerpts() {}

  /** At most the first {@code maxChars}. */
  public static String head(String text, int maxChars) {
    return text.length() <= maxChars ? text : text.substring(0, boundary(text, maxChars));
  }

  /** At most {@code maxChars} (100 or more): mostly the start, a notice of the cut, and the end. */
  public static String headAndTail(String text, int maxChars) {
    if (text.length() <= maxChars) {
      return text;
    }
    int room = maxChars - NOTICE_CHARS;
    int headEnd = boundary(text, room - room / 4);
    int tailStart = boundary(text, text.length() - room / 4);
    return "%s\n[… %d characters truncated …]\n%s"
        .formatted(text.substring(0, headEnd), tailStart - headEnd, text.substring(tailStart));
  }

  private static int boundary(String text, int index) {
    return index > 0 && Character.isLowSurrogate(text.charAt(index)) ? index - 1 : index;
  }
}
