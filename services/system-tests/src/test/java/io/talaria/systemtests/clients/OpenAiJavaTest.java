package io.talaria.systemtests.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.openai.errors.InternalServerException;
import com.openai.errors.SseException;
import com.openai.helpers.ChatCompletionAccumulator;
import com.openai.models.chat.completions.ChatCompletion;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.chat.completions.ChatCompletionStreamOptions;
import com.openai.models.models.Model;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.Reply;
import java.io.IOException;
import java.net.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** OpenAI's own Java client, with its validation of responses turned on. */
class OpenAiJavaTest {
  private final List<OpenAIClient> clients = new ArrayList<>();
  private final List<String> toolsStarted = new ArrayList<>();

  @AfterEach
  void closeClients() {
    clients.forEach(OpenAIClient::close);
  }

  @Test
  void streamsATaskOfSeveralToolsWithTheScriptedModel() {
    Product product = Product.shared();
    String directory = "/workspace/openai-java";
    var script =
        product
            .model()
            .script(
                Reply.reasoning("A script can do it.")
                    .thenCall(
                        "write_file",
                        Map.of(
                            "path",
                            directory + "/multiply.sh",
                            "content",
                            "echo $((6 * 7)) >answer.txt\n"))
                    .thenCall(
                        "terminal", Map.of("command", "bash multiply.sh", "workdir", directory)),
                Reply.call("read_file", Map.of("path", directory + "/answer.txt")),
                Reply.from(
                    request ->
                        Reply.text(
                            "It reads ", request.lastToolResult().path("content").asText())));

    ChatCompletion completion = stream(product, script.prompt("Multiply six by seven."));

    assertThat(completion.choices().getFirst().message().content().orElseThrow())
        .matches("(?s)It reads\\s+1\\|42\\s*");
    assertThat(completion.choices().getFirst().finishReason())
        .isEqualTo(ChatCompletion.Choice.FinishReason.STOP);
    assertThat(completion.usage().orElseThrow().promptTokens()).isEqualTo(3 * Reply.INPUT_TOKENS);
    assertThat(toolsStarted).containsExactly("write_file", "terminal", "read_file");
  }

  @Test
  void streamsATaskOfSeveralToolsWithAimock(@TempDir Path scratch) throws IOException {
    try (var aimock = new Aimock(scratch);
        Product product = Product.configure().with("OPENAI_BASE_URL", aimock.baseUrl()).start()) {
      // Each fixture after the first matches only on the real result of the call before it.
      ChatCompletion completion = stream(product, "Multiply six by seven.");

      assertThat(completion.choices().getFirst().message().content()).contains("The answer is 42.");
      assertThat(completion.usage().orElseThrow().totalTokens()).isPositive();
      assertThat(toolsStarted).containsExactly("write_file", "terminal", "read_file");
    }
  }

  @Test
  void listsModelsAndGetsAWholeCompletion() {
    Product product = Product.shared();
    var script = product.model().script(Reply.text("Hel", "lo"));
    OpenAIClient client = client(product);

    assertThat(client.models().list().data()).extracting(Model::id).contains("hermes-agent");
    assertThat(client.chat().completions().create(ask(script.prompt("Hi")).build()).choices())
        .singleElement()
        .satisfies(choice -> assertThat(choice.message().content()).contains("Hello"));
  }

  @Test
  void throwsWhenTheProviderFailsBeforeTheStreamOrDuringIt() {
    Product product = Product.shared();
    var before = product.model().always(Reply.error(500, "Out of order"));
    var during = product.model().script(Reply.text("So far").thenCut(), Reply.error(402, "Pay up"));

    assertThatThrownBy(() -> stream(product, before.prompt("Hi")))
        .isInstanceOf(InternalServerException.class)
        .hasMessageContaining("Out of order");
    assertThatThrownBy(() -> stream(product, during.prompt("Hi")))
        .isInstanceOf(SseException.class)
        .hasMessageContaining("Pay up");
  }

  private ChatCompletion stream(Product product, String prompt) {
    var request =
        ask(prompt)
            .streamOptions(ChatCompletionStreamOptions.builder().includeUsage(true).build())
            .build();
    var whole = ChatCompletionAccumulator.create();
    try (var chunks = client(product).chat().completions().createStreaming(request)) {
      chunks.stream()
          .map(chunk -> whole.accumulate(chunk)._allProperties())
          .filter(extra -> extra.containsKey("label"))
          .forEach(progress -> toolsStarted.add(progress.get("tool").convert(String.class)));
    }
    return whole.chatCompletion();
  }

  private static ChatCompletionCreateParams.Builder ask(String prompt) {
    return ChatCompletionCreateParams.builder().model("hermes-agent").addUserMessage(prompt);
  }

  private OpenAIClient client(Product product) {
    clients.add(
        OpenAIOkHttpClient.builder()
            .baseUrl(product.url() + "/v1")
            .apiKey(product.key())
            .proxy(Proxy.NO_PROXY)
            .maxRetries(0)
            .responseValidation(true)
            .build());
    return clients.getLast();
  }
}
