package io.talaria.sandbox.backend;

import java.io.IOException;
import java.time.Instant;

/** A sandbox that outlives a runner. What one replica notes on it, all can see. */
public interface SharedSandbox extends Sandbox {
  /** Puts off its hibernation. */
  void noteUse() throws IOException;

  /** As of when it was found. */
  Instant lastUsed();

  /** Hibernates it, unless its use was noted since it was found. */
  void hibernateIfUnused() throws IOException;

  /** Notes that a tag has been killed. Works also while the sandbox is still waking. */
  void spend(String tag) throws IOException;

  boolean isSpent(String tag) throws IOException;
}
