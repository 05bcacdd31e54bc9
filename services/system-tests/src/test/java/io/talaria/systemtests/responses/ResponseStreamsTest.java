package io.talaria.systemtests.responses;

import static io.talaria.systemtests.responses.ResponsesApi.PATH;
import static io.talaria.systemtests.responses.ResponsesApi.WEATHER_TOOL;
import static io.talaria.systemtests.responses.ResponsesApi.awaitId;
import static io.talaria.systemtests.responses.ResponsesApi.create;
import static io.talaria.systemtests.responses.ResponsesApi.deltas;
import static io.talaria.systemtests.responses.ResponsesApi.events;
import static io.talaria.systemtests.responses.ResponsesApi.id;
import static io.talaria.systemtests.responses.ResponsesApi.post;
import static io.talaria.systemtests.responses.ResponsesApi.replay;
import static io.talaria.systemtests.responses.ResponsesApi.request;
import static io.talaria.systemtests.responses.ResponsesApi.retrieve;
import static io.talaria.systemtests.responses.ResponsesApi.shell;
import static io.talaria.systemtests.responses.ResponsesApi.status;
import static io.talaria.systemtests.responses.ResponsesApi.stream;
import static io.talaria.systemtests.responses.ResponsesApi.text;
import static io.talaria.systemtests.responses.ResponsesApi.types;
import static io.talaria.systemtests.responses.ResponsesApi.valid;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.systemtests.EventStream;
import io.talaria.systemtests.Patience;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.Gate;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResponseStreamsTest {
  private static final int READERS_LIMIT = 65_536;

  private final Product product = Product.shared();

  @Test
  void everyItemIsOpenedFilledAndClosedInOrder() {
    Script script =
        product
            .model()
            .script(
                Reply.reasoning("Hm").thenCall("terminal", Map.of("command", "echo found")),
                Reply.text("Done"));

    List<JsonNode> events = events(stream(script.prompt("Go")));

    assertThat(types(events).stream().map(type -> type.substring("response.".length())))
        .containsExactly(
            """
            created in_progress
            output_item.added reasoning_summary_part.added reasoning_summary_text.delta
              reasoning_summary_text.done reasoning_summary_part.done output_item.done
            output_item.added function_call_arguments.delta function_call_arguments.done output_item.done
            output_item.added output_item.done
            output_item.added content_part.added output_text.delta
              output_text.done content_part.done output_item.done
            completed
            """
                .split("\\s+"));
    assertThat(events.getFirst().path("sequence_number").asInt()).isZero();
    JsonNode response = events.getLast().path("response");
    assertThat(response.at("/output/2/output/0/text").asText()).contains("found");
    assertThat(retrieve(id(response)).findValuesAsText("id"))
        .isEqualTo(response.findValuesAsText("id"));
  }

  @Test
  void aFailureAfterTheStreamHasBegunIsAFailedEvent() {
    Script script = product.model().script(shell("true"), Reply.error(401, "Bad key"));

    List<JsonNode> events = events(stream(script.prompt("Go"), "tools", List.of(WEATHER_TOOL)));

    assertThat(types(events)).endsWith("response.failed").contains("response.mcp_call.completed");
    assertThat(events.getLast().at("/response/error/code").asText()).isEqualTo("server_error");
    assertThat(deltas(events)).isEmpty();
  }

  @Test
  void hangingUpStopsAResponseWhichThenReadsAsIncomplete() {
    Script script = product.model().script(Reply.text("So far").thenHold(new Gate()));
    EventStream stream = stream(script.prompt("Go"));
    stream.await(event -> event.name().equals("response.output_text.delta"));
    String id = awaitId(stream);

    stream.close();

    script.request(0).awaitHangUp();
    Patience.await("the stop").until(() -> status(retrieve(id)).equals("incomplete"));
    assertThat(text(retrieve(id))).isEqualTo("So far");
    assertThat(types(events(replay(id, "")))).endsWith("response.incomplete");
    assertThat(replay(id, "&starting_after=2").status()).isEqualTo(400);
  }

  @Test
  void aBackgroundResponseIsPolledUntilItEnds() {
    var gate = new Gate();
    Script script = product.model().script(Reply.hold(gate).thenText("Late"));

    JsonNode accepted = create(script.prompt("Go"), "background", true);

    assertThat(status(accepted)).isIn("queued", "in_progress");
    gate.awaitReached();
    assertThat(status(retrieve(id(accepted)))).isEqualTo("in_progress");
    post(request("Early", "previous_response_id", id(accepted))).then().statusCode(409);
    gate.release();
    Patience.await("the end").until(() -> status(retrieve(id(accepted))).equals("completed"));
    assertThat(text(retrieve(id(accepted)))).isEqualTo("Late");
  }

  @Test
  void cancellingEndsABackgroundResponseAndLeavesNoCallUnanswered() {
    Script script = product.model().script(shell("sleep 60"));
    EventStream stream = stream(script.prompt("Go"), "background", true);
    stream.await(event -> event.name().equals("response.function_call_arguments.done"));
    String cancel = PATH + "/" + awaitId(stream) + "/cancel";

    JsonNode cancelled = valid(product.api().post(cancel));

    assertThat(status(cancelled)).isEqualTo("cancelled");
    assertThat(types(cancelled.path("output")))
        .containsExactly("function_call", "function_call_output");
    assertThat(types(events(stream))).endsWith("response.incomplete");
    assertThat(valid(product.api().post(cancel))).isEqualTo(cancelled);
  }

  @Test
  void aBackgroundStreamResumesAfterAnyEventWithTheSameEvents() {
    var gate = new Gate();
    Script script =
        product
            .model()
            .script(
                Reply.reasoning("Let", " me s", "ee")
                    .thenCall("terminal", Map.of("command", "true")),
                Reply.text("On", "e tw", "o th").thenHold(gate).thenText("ree fo", "ur"));
    EventStream first = stream(script.prompt("Count"), "background", true);
    JsonNode last = first.await(event -> event.json().path("delta").asText().equals("two ")).json();
    String id = awaitId(first);
    first.close();

    EventStream resumed = replay(id, "&starting_after=" + last.path("sequence_number"));
    assertThat(resumed.status()).isEqualTo(200);
    gate.release();

    var seen = new ArrayList<>(first.events().stream().map(EventStream.Event::json).toList());
    seen.addAll(events(resumed));
    assertThat(deltas(seen)).isEqualTo("One two three four");
    for (int after = -1; after < seen.size() - 1; after++) {
      assertThat(events(replay(id, "&starting_after=" + after)))
          .isEqualTo(seen.subList(after + 1, seen.size()));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void largeToolCallsAreShortenedInFramesAndWholeInTheStoredResponse(boolean withTools) {
    String print = "python3 -c \"print('語' * 30000)\" # " + "x".repeat(70_000);
    Script script =
        product
            .model()
            .script(
                Reply.reasoning("語".repeat(30_000)).thenCall("terminal", Map.of("command", print)),
                shell("python3 -c \"print('話' * 30000)\""),
                Reply.text("Done"));
    // A summary would take one of the script's replies.
    User user = product.newTenant().newAdmin();
    var config = Map.of("config", Map.of("compression", Map.of("enabled", false)));
    user.api().body(config).patch("/api/agents/hermes-agent").then().statusCode(200);
    var body =
        request(script.prompt("Go"), "stream", true, "instructions", "Long. ".repeat(12_000));
    body.put("tools", withTools ? List.of(WEATHER_TOOL) : List.of());
    EventStream stream = user.stream(PATH, body);

    JsonNode response = events(stream).getLast().path("response");

    assertThat(
            stream.raw().lines().mapToInt(line -> line.getBytes(UTF_8).length).max().orElseThrow())
        .isLessThan(READERS_LIMIT);
    assertThat(text(response)).isEqualTo("Done");
    JsonNode stored = valid(user.api().get(PATH + "/" + id(response)));
    assertThat(types(response.path("output"))).isEqualTo(types(stored.path("output")));
    assertThat(stored.toString()).contains("x".repeat(70_000), "話".repeat(5_000));
  }
}
