package io.talaria.systemtests.providers;

import static io.talaria.systemtests.providers.Frames.DONE;
import static io.talaria.systemtests.providers.Frames.call;
import static io.talaria.systemtests.providers.Frames.delta;
import static io.talaria.systemtests.providers.Frames.finish;
import static io.talaria.systemtests.providers.Frames.json;
import static io.talaria.systemtests.providers.Frames.message;
import static io.talaria.systemtests.providers.Frames.text;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Named.named;

import io.restassured.response.ValidatableResponse;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whole turns against the liberties that real vendors take with the stream format. */
class UntidyStreamsTest {
  private static final String ONE = "{'command':'echo one'}";
  private static final String TWO = "{'command':'echo two'}";

  private final Product product = Product.shared();

  static Stream<Named<Reply>> twoCalls() {
    String end = finish("tool_calls");
    return Stream.of(
        named(
            "all at index 0",
            Reply.frames(call("a", "terminal", ONE), call("b", "terminal", TWO), end)),
        named(
            "with no ids", Reply.frames(call("", "terminal", ONE), call("", "terminal", TWO), end)),
        named(
            "with one id",
            Reply.empty()
                .thenCall("a", "terminal", json(ONE))
                .thenCall("a", "terminal", json(TWO))),
        named("glued in one fragment", Reply.frames(call("a", "terminal", ONE + TWO), end)),
        named(
            "continued under blank ids",
            Reply.frames(
                call("a", "terminal", "{'command':"),
                call(" ", "", "'echo one'}"),
                call("b", "terminal", "{"),
                call("", "", TWO.substring(1)),
                call("", "", ""),
                end)),
        named(
            "sent twice",
            Reply.frames(
                call("a", "terminal", ONE),
                call("b", "terminal", TWO),
                call("a", "terminal", ONE),
                call("b", "terminal", TWO),
                end)),
        named(
            "restated as a message",
            Reply.frames(
                call("", "terminal", ONE),
                call("", "terminal", TWO),
                message(
                    "{'tool_calls':[{'function':{'name':'terminal','arguments':%s}},{'function':{'name':'terminal','arguments':%s}}]}"
                        .formatted(ONE, TWO)),
                end)),
        named(
            "each with a finish reason of stop",
            Reply.frames(
                call("a", "terminal", ONE),
                finish("stop"),
                call("b", "terminal", TWO),
                finish("stop"),
                DONE)),
        named(
            "with objects as arguments, in a JSON body",
            Reply.http(
                200,
                "application/json",
                json(
                    """
                {'choices': [{'finish_reason': 'tool_calls', 'message': {'content': null, 'tool_calls': [
                  {'function': {'name': 'terminal', 'arguments': %s}},
                  {'function': {'name': 'terminal', 'arguments': %s}}]}}]}
                """
                        .formatted(ONE, TWO)))));
  }

  @ParameterizedTest
  @MethodSource("twoCalls")
  void eachCallRunsOnceOnItsOwnArguments(Reply calls) {
    Script script = product.model().script(calls, Reply.text("Done"));

    turn(script).body("choices[0].message.content", is("Done"));

    assertThat(script.request(1).toolResults())
        .extracting(result -> result.path("output").asText().strip())
        .containsExactly("one", "two");
  }

  static Stream<Named<Reply>> greetings() {
    String whole =
        json(
            "{'object':'chat.completion','choices':[{'message':{'content':'Hi hi 😀','reasoning':'Hm'}}]}");
    return Stream.of(
        named(
            "split inside a character",
            Reply.reasoning("Hm").thenText("Hi", " hi", " \ud83d", "\ude00")),
        named(
            "padded",
            Reply.frames(
                json("{'choices':[],'error':null}"),
                "ping",
                "",
                delta("null"),
                delta("{'content':null,'tool_calls':[],'reasoning':'Hm','reasoning_content':'Hm'}"),
                finish(""),
                text("Hi hi 😀"),
                finish("stop"),
                finish("stop"),
                DONE,
                text("late"))),
        named(
            "with no finish reason",
            Reply.frames(delta("{'reasoning':'Hm'}"), text("Hi hi 😀"), DONE)),
        named(
            "cut after the finish reason",
            Reply.reasoning("Hm").thenText("Hi hi 😀").thenFrames(finish("stop")).thenCut()),
        named("with think tags", Reply.text("\n<th", "ink>H", "m</", "think>", "\n\n", "Hi hi 😀")),
        named(
            "in content blocks",
            Reply.frames(
                delta(
                    "{'content':[{'type':'thinking','thinking':[{'type':'text','text':'Hm'}]},{'type':'text','text':'Hi hi 😀'}]}"),
                DONE)),
        named(
            "restated at the end",
            Reply.frames(delta("{'reasoning':'Hm'}"), text("Hi hi"), whole, DONE)),
        named(
            "under the name message",
            Reply.frames(
                message("{'reasoning':'Hm'}"),
                message("{'content':'Hi'}"),
                message("{'content':' hi 😀'}"),
                DONE)),
        named("as JSON labelled a stream", Reply.http(200, "text/event-stream", "\n " + whole)),
        named(
            "as a stream labelled JSON, with no blank lines",
            Reply.http(
                200,
                "application/json",
                "data:%s\r\ndata:%s\r\ndata:[DONE]"
                    .formatted(delta("{'reasoning':'Hm'}"), text("Hi hi 😀")))));
  }

  @ParameterizedTest
  @MethodSource("greetings")
  void textAndReasoningArriveOnceAndApart(Reply greeting) {
    Script script = product.model().script(greeting);
    var body = Product.chat(script.prompt("Hi"));
    body.put("stream", true);

    try (var stream = product.stream("/v1/chat/completions", body)) {
      assertThat(stream.content()).isEqualTo("Hi hi 😀");
      assertThat(
              stream.events().stream()
                  .map(event -> event.json().at("/choices/0/delta/reasoning_content").asText(""))
                  .collect(joining()))
          .isEqualTo("Hm");
    }
    assertThat(script.requests()).hasSize(1);
  }

  @Test
  void anIdThatTheProviderReusesInALaterReplyIsReplaced() {
    Script script =
        product
            .model()
            .script(
                Reply.empty().thenCall("call_0", "terminal", json(ONE)),
                Reply.empty().thenCall("call_0", "terminal", json(TWO)),
                Reply.text("Done"));

    turn(script);

    assertThat(script.request(2).toolCalls())
        .extracting(ModelRequest.Call::id)
        .startsWith("call_0")
        .doesNotHaveDuplicates();
    assertThat(script.request(2).lastToolResult().path("output").asText()).contains("two");
  }

  @Test
  void aCallCutOffInAStringIsNotRunAndTheModelIsToldWhy() {
    Script script =
        product
            .model()
            .script(
                Reply.call("terminal", json("{'command':'echo unfini")).withFinish("length"),
                Reply.text("Sorry"));

    turn(script).body("choices[0].message.content", is("Sorry"));

    assertThat(script.request(1).lastToolResult().path("error").asText())
        .contains("not run", "cut off");
    assertThat(script.request(1).toolCalls().getFirst().arguments()).hasToString("{}");
  }

  @Test
  void aCallFromAStreamThatBrokeIsNeverRun() {
    Script script =
        product
            .model()
            .script(
                Reply.call("terminal", json(ONE)).thenCut(),
                Reply.frames(call("a", "terminal", ONE)),
                Reply.frames(
                    call("a", "terminal", ONE), finish("stop"), call("b", "terminal", TWO)),
                Reply.text("Done"));

    turn(script).body("choices[0].message.content", is("Done"));

    assertThat(script.request(3).body()).isEqualTo(script.request(0).body());
  }

  @Test
  void anEmptyReplyAfterAToolIsAskedForAgainWithNoPromptOfOurs() {
    Script script =
        product
            .model()
            .script(
                Reply.call("terminal", json(ONE)),
                Reply.empty(),
                Reply.text("\n", " "),
                Reply.reasoning("Hm"),
                Reply.text("Done"));

    turn(script)
        .body("choices[0].message.content", is("Done"))
        .body("usage.prompt_tokens", is(5 * Reply.INPUT_TOKENS));

    assertThat(script.request(4).body()).isEqualTo(script.request(1).body());
  }

  @Test
  void aReplayedHistoryWithUnansweredCallsAndBrokenArgumentsIsMended() {
    Script script = product.model().script(Reply.text("Fine"));
    var calls =
        Stream.of("a", "b", "c")
            .map(
                id ->
                    Map.of(
                        "id",
                        id,
                        "type",
                        "function",
                        "function",
                        Map.of("name", "terminal", "arguments", "{\"comm")))
            .toList();
    var history =
        List.of(
            Map.of("role", "user", "content", "Run three"),
            Map.of("role", "assistant", "tool_calls", calls),
            Map.of("role", "user", "content", script.prompt("Well?")));

    product
        .api()
        .body(Map.of("messages", history))
        .post("/v1/chat/completions")
        .then()
        .statusCode(200);

    assertThat(script.request(0).toolResults())
        .hasSize(3)
        .allMatch(result -> result.path("error").asText().contains("interrupted"));
  }

  @Test
  void signaturesGoBackToTheProviderWhole() {
    String piece = "{'reasoning_details':[{'type':'reasoning.text','index':0,%s}]}";
    Script script =
        product
            .model()
            .script(
                Reply.frames(
                    delta(piece.formatted("'text':'Let '")),
                    delta(piece.formatted("'text':'me'")),
                    delta(piece.formatted("'signature':'c2ln'")),
                    delta(
                        "{'tool_calls':[{'id':'a','function':{'name':'todo','arguments':'{}'},'extra_content':{'google':{'thought_signature':'Zw=='}}}]}"),
                    DONE),
                Reply.text("Done"));

    turn(script);

    var replayed = script.request(1).messages("assistant").getFirst().json();
    assertThat(replayed.path("reasoning_details"))
        .hasToString(
            json("[{'type':'reasoning.text','index':0,'text':'Let me','signature':'c2ln'}]"));
    assertThat(replayed.at("/tool_calls/0/extra_content/google/thought_signature").asText())
        .isEqualTo("Zw==");
  }

  private ValidatableResponse turn(Script script) {
    return product
        .api()
        .body(Product.chat(script.prompt("Go")))
        .post("/v1/chat/completions")
        .then()
        .statusCode(200);
  }
}
