package io.talaria.sandbox;

import static io.talaria.sandbox.Runner.bash;
import static io.talaria.sandbox.Runner.running;
import static io.talaria.sandbox.Runner.sleeper;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(NeedsBubblewrap.class)
class BubblewrapBackendTest extends HostBackendContract {
  @Override
  String backendName() {
    return "bubblewrap";
  }

  @Test
  void commandsAreNeverRootOnTheHost() throws IOException {
    String job = sleeper();
    runner.run(job + " &");
    await().until(() -> running(job).size() == 1);

    assertThat(Files.readString(Path.of("/proc/" + running(job).getFirst().pid() + "/status")))
        .containsPattern("Uid:(\t[1-9]\\d*){4}")
        .containsPattern("CapEff:\t0+\n")
        .contains("NoNewPrivs:\t1");
  }

  @Test
  void theHostsFilesAreHiddenAndItsProgramsReadOnly() throws IOException {
    Path secret = Files.writeString(home.resolve("secret"), "key");
    String script =
        """
        for path in "$0" /root /etc/shadow /var/lib; do [[ -e $path ]] && echo "sees $path"; done
        for path in / /usr /etc /run/talaria; do [[ -w $path ]] && echo "writes $path"; done
        echo done
        """;

    assertThat(runner.run(bash("ann", script).addArgv(secret.toString())).text())
        .isEqualTo("done\n");
  }

  @Test
  void filesMadeUnderTheLocalBackendStayWritable() throws IOException {
    try (var local = new Runner(Runner.backend("local", home))) {
      local.run("mkdir d; echo one >d/f");
    }

    assertThat(runner.run("echo two >>d/f; cat d/f").text()).isEqualTo("one\ntwo\n");
  }

  @Test
  void aProcessCannotPassTheMemoryLimit() {
    String allocate = "dd if=/dev/zero of=/dev/null count=1 bs=";

    assertThat(runner.run(allocate + "64M").exit().getCode()).isZero();
    assertThat(runner.run(allocate + "300M").stderr().toStringUtf8()).contains("memory exhausted");
  }

  @Test
  void theLargestProcessIsKilledWhenTogetherTheyPassTheMemoryLimit() {
    String script =
        """
        hold() { dd if=/dev/zero count=1 bs=$1 | sleep 50; }
        hold 100M &
        until grep -qsE '^RssAnon:\\s+1[0-9]{5} kB' /proc/[0-9]*/status; do sleep 0.05; done
        mkfifo unread; dd if=/dev/zero count=1 bs=200M 1<>unread
        echo "$? $(cat /proc/[0-9]*/comm | grep -cx dd)"
        """;

    assertThat(runner.run(script).text()).isEqualTo("137 1\n");
  }

  @Test
  void processesAreLimitedAndStillKilledAtTheLimit() {
    String job = sleeper();
    String script = "for i in {1..100}; do %s & done; wait".formatted(job);

    var ran = runner.run(bash("ann", script).setTimeoutMillis(3_000));

    assertThat(ran.stderr().toStringUtf8()).contains("fork: retry");
    await().until(() -> running(job).isEmpty());
    assertThat(runner.run("echo fine").text()).isEqualTo("fine\n");
  }

  @Test
  void aSandboxRecoversFromACommandThatKillsItsShell() {
    runner.run("kill -KILL $PPID");

    assertThat(runner.run("echo fine").text()).isEqualTo("fine\n");
  }
}
