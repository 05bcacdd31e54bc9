package io.talaria.sandbox;

import static io.talaria.sandbox.Runner.running;
import static io.talaria.sandbox.Runner.sleeper;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a backend does besides if its sandboxes are the runner's own children. */
abstract class HostBackendContract extends BackendContract {
  abstract String backendName();

  @Override
  Runner newRunner() throws IOException {
    return new Runner(Runner.backend(backendName(), home));
  }

  @Test
  void aKilledRunnerLeavesItsFilesAndNoProcess() throws IOException {
    String job = sleeper();
    Process jvm =
        new ProcessBuilder(
                ProcessHandle.current().info().command().orElseThrow(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Runner.class.getName(),
                backendName(),
                home.toString(),
                "echo kept >file; (setsid %s &); %<s".formatted(job))
            .redirectErrorStream(true)
            .start();
    List<ProcessHandle> started;
    try {
      await().atMost(Duration.ofMinutes(1)).until(() -> running(job).size() == 2);
      started = jvm.descendants().toList();
    } finally {
      jvm.toHandle().destroyForcibly();
    }

    await().until(() -> running(job).isEmpty());
    await().until(() -> started.stream().allMatch(it -> it.info().command().isEmpty()));
    assertThat(runner.run("cat file").text()).isEqualTo("kept\n");
  }
}
