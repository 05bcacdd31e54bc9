package io.talaria.common.text;

/** JSON can hold half of a character, as when a frontend cuts an emoji. UTF-8 cannot. */
public final class Surrogates {
  private Surrogates() {}

  /** The text with U+FFFD in place of each half that has no partner. */
  public static String mend(String text) {
    if (text.chars().noneMatch(unit -> Character.isSurrogate((char) unit))) {
      return text;
    }
    var mended = new StringBuilder(text.length());
    text.codePoints()
        .map(point -> Character.getType(point) == Character.SURROGATE ? '\uFFFD' : point)
        .forEach(mended::appendCodePoint);
    return mended.toString();
  }
}
