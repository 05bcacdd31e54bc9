package io.talaria.systemtests.responses;

import static io.talaria.systemtests.responses.ResponsesApi.WEATHER_TOOL;
import static io.talaria.systemtests.responses.ResponsesApi.events;
import static io.talaria.systemtests.responses.ResponsesApi.shell;
import static io.talaria.systemtests.responses.ResponsesApi.stream;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class OpenAiSchemaTest {
  private static final String CHAT = "/v1/chat/completions";

  private final Product product = Product.shared();

  static Stream<Reply> endings() {
    return Stream.of(
        Reply.reasoning("Hm").thenText("Done"),
        Reply.text("Cut").withFinish("length"),
        Reply.call("weather", Map.of("city", "Oslo")));
  }

  @ParameterizedTest
  @MethodSource("endings")
  void chatCompletionsAndTheirChunksAreValid(Reply ending) {
    Script script = product.model().script(shell("true"), ending, shell("true"), ending);
    Map<String, Object> body = Product.chat(script.prompt("Go"));
    body.put("tools", List.of(Map.of("type", "function", "function", WEATHER_TOOL)));

    OpenAiSchema.completion(product.api().body(body).post(CHAT).as(JsonNode.class));

    body.putAll(Map.of("stream", true, "stream_options", Map.of("include_usage", true)));
    assertThat(product.stream(CHAT, body).toEnd())
        .filteredOn(event -> !event.isDone())
        .hasSizeGreaterThan(4)
        .allSatisfy(event -> OpenAiSchema.chunk(event.json()));
  }

  @Test
  void theValidatorNoticesAMissingFieldAndAWrongValueDeepInAnEvent() {
    Script script = product.model().script(Reply.text("Hi"));
    JsonNode event = events(stream(script.prompt("Hi"))).getLast();

    JsonNode missing = event.deepCopy();
    ((ObjectNode) missing.at("/response/output/0/content/0")).remove("annotations");
    JsonNode wrong = event.deepCopy();
    ((ObjectNode) wrong.at("/response/output/0")).put("status", "finished");

    assertThatThrownBy(() -> OpenAiSchema.event(missing)).isInstanceOf(AssertionError.class);
    assertThatThrownBy(() -> OpenAiSchema.event(wrong)).isInstanceOf(AssertionError.class);
  }
}
