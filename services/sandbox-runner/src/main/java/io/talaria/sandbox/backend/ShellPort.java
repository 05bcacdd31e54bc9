package io.talaria.sandbox.backend;

import java.io.IOException;
import java.net.ConnectException;

/** Reaches a port through a shell, which works wherever a shell does: also under gVisor or Kata. */
final class ShellPort {
  private static final String SCRIPT = Scripts.load("port.bash");

  private ShellPort() {}

  static Pipes connect(Sandbox sandbox, int port) throws IOException {
    var started = ShellScripts.start(sandbox, SCRIPT, "connect " + port);
    if (started.line().equals("connected")) {
      return started.pipes();
    }
    started.pipes().abandon();
    throw started.line().equals("refused")
        ? new ConnectException("Nothing in the sandbox listens on port " + port + ".")
        : new IOException("bash does not start in it");
  }
}
