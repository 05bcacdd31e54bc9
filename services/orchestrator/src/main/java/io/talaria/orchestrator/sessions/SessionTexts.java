package io.talaria.orchestrator.sessions;

import io.talaria.common.problems.ProblemException;

/** The limits on the texts that a session holds. */
public final class SessionTexts {
  private static final int MAX_LINE = 200;
  private static final int MAX_PROMPT = 262_144;

  private SessionTexts() {}

  public static String line(String field, String text) {
    String line = text.strip();
    if (line.codePointCount(0, line.length()) > MAX_LINE
        || line.chars().anyMatch(Character::isISOControl)) {
      throw ProblemException.invalid(
          "invalid_" + field, field, field + " must be one line of at most 200 characters.");
    }
    return line;
  }

  static String prompt(String text) {
    if (text.length() > MAX_PROMPT || text.indexOf('\0') >= 0) {
      throw ProblemException.invalid(
          "invalid_system_prompt",
          "system_prompt",
          "system_prompt must be at most 262,144 characters, none of them NUL.");
    }
    return text;
  }
}
