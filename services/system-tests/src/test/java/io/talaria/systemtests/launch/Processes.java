package io.talaria.systemtests.launch;

import io.talaria.systemtests.Patience;
import java.util.List;

final class Processes {
  private Processes() {}

  // A zombie counts as alive, but has no command.
  static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  static void awaitGone(List<ProcessHandle> processes) {
    Patience.await("the processes to end")
        .until(() -> processes.stream().noneMatch(Processes::isRunning));
  }
}
