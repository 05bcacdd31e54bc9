package io.talaria.systemtests.launch;

import static org.assertj.core.api.Assertions.assertThat;

import io.talaria.systemtests.Launcher;
import io.talaria.systemtests.Patience;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.Setup;
import io.talaria.systemtests.model.ScriptedModel;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LaunchTest {
  @Test
  void theGreetingHasTheUrlTheKeyAndACommandToTry() {
    Product product = Product.shared();

    assertThat(product.launcher().output())
        .contains("URL   " + product.url() + "/v1", "Key   " + product.key())
        .contains("curl -N " + product.url() + "/v1/chat/completions");
  }

  @Test
  void noSecretIsOnACommandLineOrInALog() throws Exception {
    Product product = Product.shared();
    List<String> secrets =
        List.of(
            ScriptedModel.API_KEY,
            product.setting("TALARIA_RPC_TOKEN"),
            product.setting("TALARIA_POSTGRES_PASSWORD"));
    ProcessHandle root = product.launcher().process();

    assertThat(
            Stream.concat(Stream.of(root), root.descendants())
                .flatMap(process -> process.info().commandLine().stream()))
        .isNotEmpty()
        .allSatisfy(line -> assertThat(line).doesNotContain(secrets).doesNotContain(product.key()));
    assertThat(product.launcher().output()).doesNotContain(secrets);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(product.home())))
        .isEqualTo("rwx------");
  }

  @Test
  void everyCommitReachesTheDisk() throws Exception {
    try (var database = Product.shared().database();
        var row =
            database
                .createStatement()
                .executeQuery(
                    "select current_setting('fsync'), current_setting('synchronous_commit')")) {
      row.next();
      assertThat(List.of(row.getString(1), row.getString(2))).containsOnly("on");
    }
  }

  @Test
  void kafkaListens() {
    URI kafka = URI.create("//" + Product.shared().setting("TALARIA_KAFKA_SERVERS"));

    Patience.await("Kafka")
        .ignoreExceptions()
        .untilAsserted(() -> new Socket(kafka.getHost(), kafka.getPort()).close());
  }

  @Test
  void aTakenPortIsOneLine() throws Exception {
    try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String port = Integer.toString(taken.getLocalPort());

      assertThat(refusal(Product.configure().with("API_SERVER_PORT", port)))
          .contains("port " + port, "API_SERVER_PORT");
    }
  }

  @Test
  void aHomeInUseIsOneLineAndItsOwnerGoesOn() throws Exception {
    Product owner = Product.shared();

    assertThat(refusal(Product.configure().with("TALARIA_HOME", owner.home().toString())))
        .contains(owner.home() + " is in use", "pid " + owner.launcher().process().pid());

    try (var database = owner.database()) {
      assertThat(database.isValid(0)).isTrue();
    }
  }

  @Test
  void aDirectoryWithSomebodyElsesFilesIsLeftAlone(@TempDir Path directory) throws Exception {
    Path notes = Files.createDirectory(directory.resolve("kafka")).resolve("notes.txt");
    Files.writeString(notes, "mine");

    assertThat(refusal(Product.configure().with("TALARIA_HOME", directory.toString())))
        .contains("'kafka' that Talaria did not make");

    assertThat(notes).hasContent("mine");
  }

  @ParameterizedTest
  @CsvSource({
    "API_SERVER_PORT, http",
    "API_SERVER_PORT, 65536",
    "TALARIA_HOME, /dev/null/home",
    "TALARIA_LOG_LEVEL, loud",
    "TALARIA_LOG_FORMAT, xml",
    "TALARIA_MANAGEMENT_PORT, metrics",
    "TALARIA_POSTGRES_URL, jdbc:postgresql://127.0.0.1/talaria",
    "TALARIA_REDIS_URL, 127.0.0.1",
    "TALARIA_KAFKA_SERVERS, 127.0.0.1"
  })
  void aBadSettingIsOneLineThatNamesIt(String variable, String value) {
    assertThat(refusal(Product.configure().with(variable, value))).contains(variable);
  }

  private static String refusal(Setup setup) {
    try (setup) {
      Launcher launcher = setup.launch();
      assertThat(launcher.awaitExit()).isEqualTo(1);
      assertThat(launcher.output()).hasLineCount(1).startsWith("talaria: ");
      return launcher.output();
    }
  }
}
