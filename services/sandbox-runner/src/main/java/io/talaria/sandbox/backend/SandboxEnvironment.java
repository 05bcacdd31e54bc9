package io.talaria.sandbox.backend;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** The variables that every sandbox has. They are built from nothing, never from our own. */
public final class SandboxEnvironment {
  private SandboxEnvironment() {}

  /**
   * The variables for one waking of a sandbox.
   *
   * @param runtime a directory that is empty whenever the sandbox wakes
   * @return a map for the backend to add to
   */
  public static Map<String, String> create(
      String workspace, String home, String runtime, String path) {
    var variables = new HashMap<String, String>();
    variables.put("TALARIA_WORKSPACE", workspace);
    variables.put("TALARIA_RUNTIME", runtime);
    variables.put(
        "TALARIA_SANDBOX_ID",
        Integer.toString(ThreadLocalRandom.current().nextInt(100_000_000, 900_000_000)));
    variables.put("HOME", home);
    variables.put("PATH", home + "/.local/bin:" + path);
    variables.put("LANG", "C.UTF-8");
    variables.put("TERM", "dumb");
    variables.put("PAGER", "cat");
    variables.put("GIT_TERMINAL_PROMPT", "0");
    variables.put("PYTHONUNBUFFERED", "1");
    return variables;
  }
}
