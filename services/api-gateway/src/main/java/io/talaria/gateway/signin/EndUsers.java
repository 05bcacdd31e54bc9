package io.talaria.gateway.signin;

import io.talaria.common.callers.Capability;
import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Caller;
import jakarta.ws.rs.core.HttpHeaders;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The users for whom a frontend's key acts. */
final class EndUsers {
  private static final String OPEN_WEBUI = "X-OpenWebUI-User-Id";
  private static final String HERMES = "X-Hermes-User-Id";

  private EndUsers() {}

  static Optional<Caller> named(Caller frontend, HttpHeaders headers) {
    List<String> ids =
        Stream.of(OPEN_WEBUI, HERMES)
            .map(headers::getRequestHeader)
            .filter(Objects::nonNull)
            .flatMap(List::stream)
            .map(String::strip)
            .filter(id -> !id.isEmpty())
            .distinct()
            .toList();
    if (ids.size() > 1 || !ids.stream().allMatch(Names.FOREIGN_ID.asMatchPredicate())) {
      throw ProblemException.invalid(
          "invalid_end_user",
          HERMES,
          "%s and %s must name one user, in at most 255 printable characters."
              .formatted(OPEN_WEBUI, HERMES));
    }
    return ids.stream().findFirst().map(id -> endUser(frontend, id));
  }

  /** Has what all the frontend's users have, and is none of them. */
  static Caller nobody(Caller frontend) {
    return endUser(frontend, "");
  }

  static ProblemException missing() {
    return ProblemException.invalid(
        "end_user_required",
        HERMES,
        """
        This key acts for a frontend's users, so name one in %s or %s. In Open WebUI, set \
        ENABLE_FORWARD_USER_INFO_HEADERS=true and leave FORWARD_USER_INFO_HEADER_JWT_SECRET unset.\
        """
            .formatted(OPEN_WEBUI, HERMES));
  }

  private static Caller endUser(Caller frontend, String id) {
    return Caller.newBuilder()
        .setTenant(frontend.getTenant())
        .setUser(Names.ofEndUser(frontend, id))
        .addCapabilities(Capability.CHAT.id())
        .build();
  }
}
