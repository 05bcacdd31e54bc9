package io.talaria.tools.terminal;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.talaria.tools.Access;
import io.talaria.tools.Call;
import io.talaria.tools.Tool;
import jakarta.inject.Singleton;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Runs a bash command in the conversation's working directory, with its exports. */
@Singleton
final class TerminalTool implements Tool<TerminalTool.Arguments> {
  static final int MAX_BLOCKING_SECONDS = 600;

  record Arguments(
      String command, boolean background, long timeout, @Nullable String workdir, boolean pty) {}

  record Started(
      String output,
      String sessionId,
      long pid,
      int exitCode,
      @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable String error,
      String hint) {}

  @Override
  public String name() {
    return "terminal";
  }

  @Override
  public Class<Arguments> argumentType() {
    return Arguments.class;
  }

  @Override
  public Access access(Arguments arguments) {
    return Access.WRITES_WORKSPACE;
  }

  @Override
  public Record run(Arguments arguments, Call call) {
    var script = new ShellScript(arguments, call);
    if (!arguments.background() && arguments.timeout() <= MAX_BLOCKING_SECONDS) {
      return new Foreground(call).run(script, Duration.ofSeconds(arguments.timeout()));
    }
    String id = Jobs.newId();
    return new Started(
        arguments.background()
            ? "Background process started"
            : "Background process started, because timeout is above " + MAX_BLOCKING_SECONDS,
        id,
        new Jobs(call.sandbox()).start(id, script),
        0,
        null,
        "It has no time limit and sends no notification. Use the process tool to wait or poll.");
  }
}
