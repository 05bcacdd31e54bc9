package io.talaria.systemtests.clients;

import io.talaria.systemtests.Checkout;
import io.talaria.systemtests.NodePackages;
import io.talaria.systemtests.Patience;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;

/** aimock on loopback: a provider that someone else wrote. A request with no fixture fails. */
final class Aimock implements AutoCloseable {
  private static final Path FIXTURES =
      Checkout.ROOT.resolve("services/system-tests/src/test/resources/aimock");
  private static final Pattern READY =
      Pattern.compile("listening on (http://127\\.0\\.0\\.1:\\d+)\\s");

  private final Path log;
  private final Process process;

  Aimock(Path scratch) throws IOException {
    log = scratch.resolve("aimock.log");
    var builder =
        new ProcessBuilder(
            NodePackages.command("llmock").toString(),
            "--host",
            "127.0.0.1",
            "--port",
            "0",
            "--fixtures",
            FIXTURES.toString(),
            "--chunk-size",
            "3",
            "--strict");
    builder.environment().keySet().retainAll(Set.of("PATH"));
    process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
  }

  /** Waits until it listens. */
  String baseUrl() throws IOException {
    Patience.await("aimock to listen")
        .until(() -> !process.isAlive() || READY.matcher(Files.readString(log)).find());
    var ready = READY.matcher(Files.readString(log));
    if (!ready.find()) {
      throw new AssertionError("aimock did not start:\n" + Files.readString(log));
    }
    return ready.group(1) + "/v1";
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
