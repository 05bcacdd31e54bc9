package io.talaria.sandbox.backend;

import java.io.IOException;

/** A workspace that is awake. */
public interface Sandbox {
  /**
   * Starts a bash that reads its input, in the workspace's root and with a {@link
   * SandboxEnvironment}.
   */
  Pipes openShell() throws IOException;

  boolean isAlive();

  /** Ends every process and keeps the files. */
  void hibernate();
}
