package io.talaria.providers.chat;

import io.talaria.providers.transport.ReplySink;

/**
 * Passes content on as text, except for a {@code <think>} block at its very start: that is the
 * reasoning of an open model whose server did not separate it.
 */
final class ThinkTags {
  private static final String OPEN = "<think>";
  private static final String CLOSE = "</think>";
  private static final int MAX_LEADING_SPACE = 64;

  private enum Place {
    START,
    INSIDE,
    JUST_AFTER,
    TEXT
  }

  private final ReplySink reply;
  private Place place = Place.START;
  // What may yet turn out to be a tag.
  private String held = "";

  ThinkTags(ReplySink reply) {
    this.reply = reply;
  }

  void accept(String fragment) {
    String pending = held + fragment;
    held = "";
    switch (place) {
      case START -> atStart(pending);
      case INSIDE -> inside(pending);
      case JUST_AFTER -> {
        if (!pending.isBlank()) {
          moveTo(Place.TEXT, pending.stripLeading());
        }
      }
      case TEXT -> reply.text(pending);
    }
  }

  void end() {
    if (place == Place.INSIDE) {
      reply.reasoning(held);
    } else {
      reply.text(held);
    }
  }

  private void atStart(String pending) {
    String start = pending.stripLeading();
    if (start.startsWith(OPEN)) {
      moveTo(Place.INSIDE, start.substring(OPEN.length()));
    } else if (OPEN.startsWith(start) && pending.length() <= MAX_LEADING_SPACE) {
      held = pending;
    } else {
      moveTo(Place.TEXT, pending);
    }
  }

  private void inside(String pending) {
    int close = pending.indexOf(CLOSE);
    if (close >= 0) {
      reply.reasoning(pending.substring(0, close));
      moveTo(Place.JUST_AFTER, pending.substring(close + CLOSE.length()));
      return;
    }
    int bracket = pending.lastIndexOf('<');
    int safe =
        bracket >= 0 && CLOSE.startsWith(pending.substring(bracket)) ? bracket : pending.length();
    reply.reasoning(pending.substring(0, safe));
    held = pending.substring(safe);
  }

  private void moveTo(Place next, String rest) {
    place = next;
    accept(rest);
  }
}
