package io.talaria.systemtests.clients;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.talaria.systemtests.NodePackages;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the scripts in {@code node/clients}, each of which offers a tool named "weather". */
class NodeClientsTest {
  private final Product product = Product.shared();
  @TempDir Path logs;

  @ParameterizedTest
  @CsvSource({
    "openai, chat",
    "openai, responses",
    "ai-sdk, chat",
    "ai-sdk, responses",
    "agents, chat",
    "agents, responses"
  })
  void aStreamedTurnRunsOurToolHereAndTheirsThere(String client, String api) throws Exception {
    Script script =
        product
            .model()
            .script(
                Reply.reasoning("First the place.")
                    .thenText("Looking.")
                    .thenCall("terminal", Map.of("command", "echo Os''lo")),
                Reply.from(
                    request ->
                        Reply.call(
                            "weather",
                            Map.of(
                                "city", request.lastToolResult().path("output").asText().strip()))),
                Reply.from(request -> Reply.text("Forecast: ", request.lastMessage().text())));

    JsonNode seen = run(client, api, script.prompt("Weather?"), "with-tool");

    assertThat(seen.path("text").asText())
        .startsWith("Looking.")
        .contains("Forecast: ", "Snow in Oslo");
    assertThat(seen.path("cities").valueStream().map(JsonNode::asText)).containsExactly("Oslo");
    // The second request continued the session, so the model's prompt has only grown.
    assertThat(script.requests()).hasSize(3);
    assertThat(script.request(2).messages())
        .startsWith(script.request(1).messages().toArray(ModelRequest.Message[]::new));
  }

  @ParameterizedTest
  @CsvSource({"openai", "ai-sdk", "agents"})
  void aClientWithNoToolsDoesNotTryToRunOurs(String client) throws Exception {
    Script script =
        product
            .model()
            .script(Reply.call("terminal", Map.of("command", "true")), Reply.text("Done"));

    JsonNode seen = run(client, "responses", script.prompt("Go"), "without-tool");

    assertThat(seen.path("text").asText()).isEqualTo("Done");
    assertThat(script.requests()).hasSize(2);
  }

  private JsonNode run(String client, String api, String prompt, String tool) throws Exception {
    Path out = logs.resolve("out");
    Path errors = logs.resolve("errors");
    Path file = NodePackages.script("clients/" + client + ".mjs");
    var builder =
        new ProcessBuilder("node", file.toString(), api, prompt, tool)
            .redirectOutput(out.toFile())
            .redirectError(errors.toFile());
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder
        .environment()
        .putAll(Map.of("TALARIA_URL", product.url(), "TALARIA_KEY", product.key()));
    Process node = builder.start();
    try {
      assertThat(node.waitFor(2, MINUTES)).as("ended").isTrue();
      assertThat(node.exitValue()).as(Files.readString(errors)).isZero();
      return new ObjectMapper().readTree(out.toFile());
    } finally {
      node.destroyForcibly();
    }
  }
}
