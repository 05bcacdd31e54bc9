package io.talaria.standalone.servers;

import io.talaria.standalone.host.Child;
import io.talaria.standalone.host.Home;
import io.talaria.standalone.host.Ports;
import io.talaria.standalone.host.PrivateFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Redis, with a password that is new at each start of Talaria. */
public final class Redis implements Server {
  public static final String URL = "TALARIA_REDIS_URL";

  private final int port = Ports.free();
  private final String password = Home.newSecret();
  private final Path log;
  private final Child child;

  public Redis(Home home) throws IOException {
    Path program = Binaries.redis(home.directory("programs"));
    Path data = home.directory("redis");
    log = home.newLog("redis");
    Path config =
        PrivateFiles.write(
            data.resolve("redis.conf"),
            """
            bind %s
            port %d
            requirepass %s
            appendonly yes
            save ""
            """
                .formatted(Ports.LOOPBACK, port, password));
    List<String> command = List.of(program.toString(), config.toString());
    child = new Child(home, "redis", "TERM", () -> Binaries.command(command, data, log));
  }

  @Override
  public Map<String, String> settings() {
    return Map.of(URL, "redis://:" + password + "@" + Ports.address(port));
  }

  @Override
  public void awaitReady() {
    child.awaitReady(() -> Ports.isListening(port), log.toString());
  }

  @Override
  public void close() throws IOException {
    child.close();
  }
}
