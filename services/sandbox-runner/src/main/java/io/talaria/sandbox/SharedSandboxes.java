package io.talaria.sandbox;

import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Problem.Kind;
import io.talaria.sandbox.backend.SharedBackend;
import io.talaria.sandbox.backend.SharedSandbox;
import io.talaria.sandbox.backend.WorkspaceId;
import io.talaria.sandbox.exec.CommandRunner;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import org.jboss.logging.Logger;

/** What a replica does to sandboxes that another may have woken. */
final class SharedSandboxes {
  private static final Logger LOG = Logger.getLogger(SharedSandboxes.class);

  private SharedSandboxes() {}

  /** The tag is spent first: a command that the search misses then finds that out by itself. */
  static void kill(SharedBackend backend, WorkspaceId workspace, String tag) {
    try {
      Optional<SharedSandbox> found = backend.find(workspace);
      if (found.isPresent()) {
        found.get().spend(tag);
        try (var runner = new CommandRunner(found.get())) {
          runner.kill(tag);
        }
      }
    } catch (IOException e) {
      throw new ProblemException(
          Kind.UNAVAILABLE,
          "sandbox_failed",
          "The command may still be running: %s. Try again.".formatted(e.getMessage()));
    }
  }

  static void hibernateIdle(SharedBackend backend, IdleLimits limits, Instant now) {
    try {
      backend.awake().forEach(sandbox -> hibernateIfIdle(sandbox, limits, now));
    } catch (IOException e) {
      LOG.warnf("Could not look for idle %s sandboxes: %s", backend.name(), e.getMessage());
    }
  }

  private static void hibernateIfIdle(SharedSandbox sandbox, IdleLimits limits, Instant now) {
    try (var runner = new CommandRunner(sandbox)) {
      if (limits.arePassed(sandbox.lastUsed(), now, () -> runner.isAlive() && !runner.isQuiet())) {
        sandbox.hibernateIfUnused();
      }
    } catch (IOException e) {
      LOG.warnf("Could not hibernate %s: %s", sandbox, e.getMessage());
    }
  }
}
