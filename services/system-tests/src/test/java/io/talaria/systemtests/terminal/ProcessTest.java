package io.talaria.systemtests.terminal;

import static io.talaria.systemtests.Patience.await;
import static io.talaria.systemtests.terminal.Session.isRunning;
import static io.talaria.systemtests.terminal.Session.sleeper;
import static org.assertj.core.api.Assertions.assertThat;

import io.talaria.systemtests.Product;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ProcessTest {
  private final Session session = new Session(Product.shared());

  @Test
  void aJobStartsWhereTheShellIsAndEndsWithItsCodeAndOutput() {
    session.terminal("mkdir sub; cd sub; export job=né");

    var outcome = session.process("wait", session.background("echo ${PWD##*/} $job >&2; exit 5"));

    assertThat(outcome.text("status")).isEqualTo("exited");
    assertThat(outcome.exitCode()).isEqualTo(5);
    assertThat(outcome.output()).isEqualTo("sub né");
  }

  @Test
  void aRunningJobIsPolledListedAndKilledWithItsTree() {
    String child = sleeper();
    String command = "(%s &); printf ready; %<s".formatted(child);
    String job = session.background(command);
    await("output")
        .until(() -> session.process("poll", job).text("output_preview").equals("ready"));

    var listed = session.anotherOfTheSameUser().call("process_manage", Map.of("action", "list"));
    assertThat(listed.json().findValuesAsText("command")).containsExactly(command);
    assertThat(listed.json().findValuesAsText("status")).containsExactly("running");
    assertThat(session.process("wait", job, Map.of("timeout", 1)).text("status"))
        .isEqualTo("timeout");

    assertThat(session.process("kill", job).text("status")).isEqualTo("killed");
    await("the tree to die").until(() -> !isRunning(child));
    assertThat(session.process("poll", job).text("status")).isEqualTo("killed");
  }

  @Test
  void thePidIsTheCommandsOwnAndTakesAnInterrupt() {
    var started = session.terminal(sleeper(), Map.of("background", true));

    session.terminal("kill -INT " + started.text("pid"));

    assertThat(session.process("wait", started.text("session_id")).exitCode()).isEqualTo(130);
  }

  @Test
  void aJobThatSignalsItsWholeGroupStillHasAnOutcome() {
    var outcome = session.process("wait", session.background("echo bye; kill 0"));

    assertThat(outcome.output()).startsWith("bye");
    assertThat(outcome.exitCode()).isEqualTo(143);
  }

  @Test
  void inputIsWrittenSubmittedAndClosed() {
    String job = session.background("sort");

    assertThat(session.process("write", job, Map.of("data", "é ")).text("bytes_written"))
        .isEqualTo("3");
    session.process("submit", job, Map.of("data", "$(x)"));
    session.process("close", job);

    assertThat(session.process("wait", job).output()).isEqualTo("é $(x)");
    assertThat(session.process("submit", job).text("error")).contains("closed");
    assertThat(session.process("kill", job).text("status")).isEqualTo("already_exited");
  }

  @Test
  void anInteractiveProgramIsDrivenThroughAPty() {
    String command = "read -p 'Name? ' name </dev/tty; echo \"Hello $name\"";
    String job =
        session.terminal(command, Map.of("background", true, "pty", true)).text("session_id");
    await("the prompt").until(() -> session.process("log", job).output().equals("Name?"));

    session.process("submit", job, Map.of("data", "Ann"));

    assertThat(session.process("wait", job).output()).isEqualTo("Name? Ann\nHello Ann");
  }

  @Test
  void theLogIsReadByLines() {
    String job = session.background("seq 500");
    session.process("wait", job);

    var page = session.process("log", job, Map.of("offset", 10, "limit", 2));

    assertThat(page.output()).isEqualTo("11\n12");
    assertThat(page.text("total_lines")).isEqualTo("500");
    assertThat(session.process("log", job).output()).startsWith("301\n").endsWith("\n500");
    assertThat(session.process("log", job, Map.of("offset", 900)).output()).isEmpty();
  }

  @Test
  void aTalkativeJobKeepsOnlyTheEndOfItsLog() {
    String job = session.background("seq 1000000");

    assertThat(session.process("wait", job).output()).endsWith("999999\n1000000");
    String kept = session.terminal("cat ~/.talaria/jobs/*/log* | wc -c").output().strip();
    assertThat(Integer.parseInt(kept)).isBetween(200_000, 1_000_000);
  }

  @Test
  void aVeryLongTimeOutMeansTheBackground() {
    var started = session.terminal("echo later", Map.of("timeout", 3_600));

    assertThat(session.process("wait", started.text("session_id")).output()).isEqualTo("later");
  }

  @Test
  void aJobThatCannotStartIsAFailureAndIsNotListed() {
    var answer = session.terminal("true", Map.of("background", true, "workdir", "missing"));

    assertThat(answer.text("error")).contains("missing");
    assertThat(session.call("process", Map.of("action", "list")).json().path("processes"))
        .isEmpty();
  }

  @Test
  void anotherUsersJobIsUnknown() {
    String job = session.background(sleeper());
    var stranger = new Session(Product.shared());

    for (String action : List.of("poll", "log", "wait", "kill", "submit", "close")) {
      assertThat(stranger.process(action, job).text("error")).contains("No background process");
    }
    assertThat(session.process("poll", "../" + job).failed()).isTrue();
    assertThat(session.process("kill", job).text("status")).isEqualTo("killed");
  }
}
