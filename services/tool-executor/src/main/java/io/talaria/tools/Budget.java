package io.talaria.tools;

import com.fasterxml.jackson.core.io.JsonStringEncoder;

/** The room left in a result, for a tool that would rather end a page early than have it cut. */
public final class Budget {
  private static final int RESERVED_CHARS = 1_000;

  private int left;

  public Budget(Call call) {
    left = call.maxResultChars() - RESERVED_CHARS;
  }

  /** Takes the room for a text and its separator, and says whether there was enough. */
  public boolean admits(String text) {
    left -= JsonStringEncoder.getInstance().quoteAsString(text).length + 4;
    return left >= 0;
  }
}
