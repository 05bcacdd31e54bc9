package io.talaria.providers.attempts;

import io.talaria.common.text.Surrogates;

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
    String ready = Surrogates.mend(held.substring(0, end));
    held.delete(0, end);
    return ready;
  }
}
