package io.talaria.orchestrator.workers;

/** Drops the start of a continuation when the model, asked to go on, begins again instead. */
final class EchoFilter {
  // Shorter text comes twice in a row too often by chance.
  private static final int MIN_ECHO = 4;

  private final String seen;
  private final StringBuilder held = new StringBuilder();
  private boolean decided;
  private boolean changedText;

  /**
   * @param seen what clients have of the reply that is being continued
   */
  EchoFilter(String seen) {
    this.seen = seen;
    decided = seen.length() < MIN_ECHO;
  }

  /** Returns what may be shown now. Text that could still be an echo is held back. */
  String pass(String text) {
    if (decided) {
      return text;
    }
    changedText = true;
    int from = held.length();
    held.append(text);
    boolean echoes =
        seen.regionMatches(from, text, 0, Math.min(text.length(), seen.length() - from));
    if (echoes && held.length() < seen.length()) {
      return "";
    }
    decided = true;
    return held.substring(echoes ? seen.length() : 0);
  }

  /** Whether what was shown may differ from what the model wrote, in content or in order. */
  boolean changedText() {
    return changedText;
  }
}
