package io.talaria.systemtests.terminal;

import static io.talaria.systemtests.Patience.await;
import static io.talaria.systemtests.terminal.Session.isRunning;
import static io.talaria.systemtests.terminal.Session.sleeper;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.is;

import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The terminal in a whole turn, through the public API. */
class TerminalTurnTest {
  private static final String CHAT = "/v1/chat/completions";

  private final Product product = Product.shared();

  @Test
  void aLongLogEntersHistoryCutAndTheModelCanReadTheRest() {
    Script script =
        product
            .model()
            .script(
                terminal("seq 50000"),
                Reply.from(
                    request ->
                        terminal(
                            "sed -n 25000p " + request.lastToolResult().path("full_output_path"))),
                Reply.from(
                    request -> Reply.text(request.lastToolResult().path("output").asText())));

    product
        .api()
        .body(Product.chat(script.prompt("Read the log")))
        .post(CHAT)
        .then()
        .statusCode(200)
        .body("choices[0].message.content", is("25000"));

    assertThat(script.request(1).lastMessage().text()).hasSizeLessThan(65_000);
  }

  @Test
  void aClientThatHangsUpKillsItsCommand() {
    String command = sleeper();
    var body = Product.chat(product.model().script(terminal(command)).prompt("Wait"));
    body.put("stream", true);

    try (var _ = product.stream(CHAT, body)) {
      await("the command").until(() -> isRunning(command));
    }

    await("the command to die").until(() -> !isRunning(command));
  }

  private static Reply terminal(String command) {
    return Reply.call("terminal", Map.of("command", command));
  }
}
