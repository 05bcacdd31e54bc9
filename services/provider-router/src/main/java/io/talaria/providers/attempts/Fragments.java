package io.talaria.providers.attempts;

/**
 * Holds back what cannot be shown yet: half of a surrogate pair, and leading white space, which is
 * no answer unless words follow.
 */
final class Fragments {
  private final StringBuilder held = new StringBuilder();
  private boolean started;

  /** Returns what can be shown now, which may be nothing. */
  String accept(String fragment) {
    held.append(fragment);
    started |= !fragment.isBlank();
    if (!started || held.isEmpty()) {
      return "";
    }
    int end = held.length() - (Character.isHighSurrogate(held.charAt(held.length() - 1)) ? 1 : 0);
    var ready = new StringBuilder(end);
    held.substring(0, end)
        .codePoints()
        .map(point -> Character.getType(point) == Character.SURROGATE ? '\uFFFD' : point)
        .forEach(ready::appendCodePoint);
    held.delete(0, end);
    return ready.toString();
  }
}
