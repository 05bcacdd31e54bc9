package io.talaria.common.callers;

import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Caller;
import io.talaria.proto.Problem;
import java.util.Arrays;
import java.util.Optional;

/** Something that a caller may be allowed to do. */
public enum Capability {
  CHAT("chat"),
  AGENT_SHELL("agent.shell"),
  AGENT_TERMINAL("agent.terminal"),
  AGENT_DASHBOARD("agent.dashboard"),
  ACT_FOR_USERS("act-for-users"),
  /** Runs one tenant. */
  ADMIN("admin"),
  /** Runs the installation, and so is an admin of every tenant. */
  OPERATOR("operator");

  private final String id;

  Capability(String id) {
    this.id = id;
  }

  public static Optional<Capability> withId(String id) {
    return Arrays.stream(values()).filter(capability -> capability.id.equals(id)).findFirst();
  }

  /** Its name in the API and in a {@link Caller}. */
  public String id() {
    return id;
  }

  public boolean heldBy(Caller caller) {
    return caller.getCapabilitiesList().contains(id) || (this == ADMIN && OPERATOR.heldBy(caller));
  }

  public void require(Caller caller) {
    if (!heldBy(caller)) {
      throw new ProblemException(
          Problem.Kind.FORBIDDEN,
          "missing_capability",
          "This needs the '%s' capability. Ask an admin for a key that has it.".formatted(id));
    }
  }
}
