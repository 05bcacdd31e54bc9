package io.talaria.systemtests;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;

/** The system's commands, for what Java has no call for. */
final class Commands {
  private Commands() {}

  static boolean succeeds(String... words) {
    try {
      var builder = new ProcessBuilder(words).redirectError(Redirect.INHERIT);
      return builder.start().onExit().join().exitValue() == 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void signal(String signal, long pid) {
    if (!succeeds("bash", "-c", "kill -s \"$0\" \"$1\"", signal, Long.toString(pid))) {
      throw new IllegalStateException("Cannot send " + signal + " to process " + pid + ".");
    }
  }
}
