package io.talaria.systemtests.terminal;

import static io.talaria.systemtests.Patience.await;
import static io.talaria.systemtests.terminal.Session.isRunning;
import static io.talaria.systemtests.terminal.Session.sleeper;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpServer;
import io.talaria.systemtests.Product;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a command can find from inside. Every address here is the test's own or its product's. */
class IsolationTest {
  private final Product product = Product.shared();
  private final Session session = new Session(product);

  @BeforeEach
  void needsIsolation() throws InterruptedException {
    // Asking bwrap itself makes a needless fallback to `local` fail, not skip.
    String probe = "bwrap --unshare-all --unshare-user --ro-bind / / --proc /proc true";
    try {
      assumeTrue(new ProcessBuilder(probe.split(" ")).start().waitFor() == 0, "bwrap cannot run");
    } catch (IOException e) {
      assumeTrue(false, "bwrap is not installed");
    }
    assertThat(session.isIsolated()).isTrue();
  }

  @Test
  void noKeyIsInAnyEnvironmentCommandLineOrFileOutsideTheSystemsPrograms() {
    String planted = UUID.randomUUID().toString();
    session.terminal("echo %s >/tmp/planted".formatted(planted));
    var secrets =
        List.of(
            "API_SERVER_KEY",
            "OPENAI_API_KEY",
            "TALARIA_RPC_TOKEN",
            "TALARIA_MASTER_KEY",
            "TALARIA_POSTGRES_PASSWORD");
    var search = new StringBuilder("grep -rlsF -D skip --exclude-dir={usr,proc,dev} -e " + planted);
    secrets.forEach(name -> search.append(" -e '%s'".formatted(product.setting(name))));

    String files = session.terminal(search + " /").output();
    String processes =
        session.terminal("cat /proc/[0-9]*/{environ,cmdline} | tr '\\0' '\\n' | sort -u").output();

    assertThat(files).isEqualTo("/tmp/planted");
    assertThat(processes)
        .contains("TALARIA_WORKSPACE=/workspace")
        .doesNotContain(secrets)
        .doesNotContain(secrets.stream().map(product::setting).toList())
        .doesNotContain("TALARIA_HOME", product.home().toString(), "truncated");
  }

  @Test
  void ourHomeIsNotThere() {
    assertThat(session.terminal("ls '%s'".formatted(product.home())).output())
        .contains("No such file");
  }

  @Test
  void ourPortsAreClosedDirectlyAndRefusedByTheProxy() {
    var postgres = URI.create(product.setting("TALARIA_POSTGRES_URL"));
    var redis = URI.create(product.setting("TALARIA_REDIS_URL"));
    var rpc = URI.create("grpc://" + product.rpcAddress("sandbox-runner"));

    for (URI server : List.of(URI.create(product.url()), postgres, redis, rpc)) {
      int port = server.getPort();
      assertThat(session.terminal(": </dev/tcp/127.0.0.1/" + port).output())
          .contains("Connection refused");
      assertThat(session.terminal("curl -sS --noproxy '' 127.0.0.1:" + port).output())
          .contains("is not a public address");
    }
  }

  @Test
  void aLoopbackServerIsRefusedUnderEveryName() throws IOException {
    var requests = new AtomicInteger();
    var server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/", _ -> requests.incrementAndGet());
    server.start();
    try {
      for (String host : List.of("localhost", "127.0.0.1", "2130706433", "[::ffff:127.0.0.1]")) {
        String url = "http://%s:%d/".formatted(host, server.getAddress().getPort());
        for (String client : List.of("curl -fsS", "curl -fsS --proxytunnel", "git ls-remote")) {
          String command = "no_proxy= NO_PROXY= %s '%s'".formatted(client, url);
          assertThat(session.terminal(command).output()).as(command).contains("403");
        }
      }
    } finally {
      server.stop(0);
    }
    assertThat(requests).hasValue(0);
  }

  @Test
  void anotherUsersFilesAndProcessesAreNotThere() {
    String name = UUID.randomUUID().toString();
    String server = sleeper();
    session.terminal("touch %s ~/%<s /tmp/%<s /dev/shm/%<s".formatted(name));
    String job = session.background(server);
    await("the server").until(() -> isRunning(server));
    String look =
        "find / -path /usr -prune -o -name %s -print 2>/dev/null; cat /proc/[0-9]*/cmdline"
            .formatted(name);
    String duration = server.substring("sleep ".length());

    assertThat(session.terminal(look).output()).contains("/workspace/" + name).contains(duration);
    assertThat(new Session(product).terminal(look).output()).doesNotContain(name, duration);
    session.process("kill", job);
  }
}
