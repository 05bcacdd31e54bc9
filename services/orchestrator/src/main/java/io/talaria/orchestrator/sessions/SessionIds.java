package io.talaria.orchestrator.sessions;

import io.talaria.common.problems.ProblemException;
import java.util.UUID;

/** What a session's id may be. Clients choose their own, within their user's namespace. */
public final class SessionIds {
  private static final int MAX_LENGTH = 256;

  private SessionIds() {}

  public static String random() {
    return "api-" + UUID.randomUUID().toString().replace("-", "");
  }

  public static String check(String id) {
    if (id.isBlank()
        || id.length() > MAX_LENGTH
        || id.contains("..")
        || id.chars().anyMatch(c -> Character.isISOControl(c) || c == '/' || c == '\\')) {
      throw ProblemException.invalid(
          "invalid_session_id",
          "session_id",
          "A session id is 1 to 256 characters, with no control character, slash or '..'.");
    }
    return id;
  }
}
