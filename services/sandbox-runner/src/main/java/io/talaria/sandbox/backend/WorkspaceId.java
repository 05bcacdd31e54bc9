package io.talaria.sandbox.backend;

import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Caller;
import io.talaria.proto.Workspace;
import java.util.Optional;

/** Whose files these are. Without a user, the tenant's users share them. Names are any text. */
public record WorkspaceId(String tenant, Optional<String> user, String agent) {
  public static WorkspaceId of(Caller caller, Workspace workspace) {
    requireOwner(caller);
    return new WorkspaceId(
        caller.getTenant(),
        workspace.getShared() ? Optional.empty() : Optional.of(caller.getUser()),
        workspace.getAgent());
  }

  public static void requireOwner(Caller caller) {
    if (caller.getTenant().isEmpty() || caller.getUser().isEmpty()) {
      throw ProblemException.invalid(
          "missing_caller", "caller", "A sandbox belongs to a tenant and a user. Name both.");
    }
  }
}
