package io.talaria.gateway.chat;

/** Keeps what the model writes before a tool call apart from what it writes after. */
final class Paragraphs {
  private boolean started;
  private boolean ended;

  /** The piece, after a blank line if it opens a later paragraph. */
  String next(String piece) {
    String gap = started && ended ? "\n\n" : "";
    started = true;
    ended = false;
    return gap + piece;
  }

  void end() {
    ended = true;
  }
}
