package io.talaria.systemtests.providers;

import static io.talaria.systemtests.providers.Frames.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Context;
import io.talaria.proto.CompleteRequest;
import io.talaria.proto.DescribeModelRequest;
import io.talaria.proto.Image;
import io.talaria.proto.Message;
import io.talaria.proto.ModelEvent;
import io.talaria.proto.ModelOptions;
import io.talaria.proto.ModelReply;
import io.talaria.proto.ModelsGrpc;
import io.talaria.proto.Part;
import io.talaria.proto.ResponseFormat;
import io.talaria.proto.ToolChoice;
import io.talaria.proto.ToolSpec;
import io.talaria.proto.Usage;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.Gate;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The router's own contract, over gRPC. */
class ModelsServiceTest {
  private final Product product = Product.shared();
  private final ModelsGrpc.ModelsBlockingStub router =
      ModelsGrpc.newBlockingStub(product.rpc("provider-router"))
          .withDeadlineAfter(Duration.ofMinutes(2));

  @Test
  void everyOptionToolAndImageReachesTheProvider() {
    Script script = product.model().script(Reply.text("Seen"));
    var options =
        ModelOptions.newBuilder()
            .setMaxTokens(7)
            .setTemperature(0)
            .setTopP(0.5)
            .setSeed(3)
            .setPresencePenalty(1)
            .setFrequencyPenalty(-1)
            .addStop("END")
            .putLogitBias("42", -100)
            .setReasoningEffort("low")
            .setServiceTier("flex")
            .setVerbosity("high")
            .setParallelToolCalls(false)
            .setToolChoice(
                ToolChoice.newBuilder().setMode(ToolChoice.Mode.REQUIRED).setName("look"))
            .setResponseFormat(
                ResponseFormat.newBuilder()
                    .setType(ResponseFormat.Type.JSON_SCHEMA)
                    .setName("n")
                    .setSchema("{}")
                    .setStrict(true));
    var request = ask(script).setOptions(options).addTools(ToolSpec.newBuilder().setName("look"));
    request
        .getMessagesBuilder(0)
        .addPartsBuilder()
        .setImage(Image.newBuilder().setUrl("data:image/png;base64,AA==").setDetail("low"));

    reply(request);

    assertThat(script.request(0).body().toString())
        .isEqualToIgnoringWhitespace(
            json(
                """
            {'model': 'scripted', 'stream': true, 'stream_options': {'include_usage': true},
             'messages': [{'role': 'user', 'content': [{'type': 'text', 'text': '%s'},
               {'type': 'image_url', 'image_url': {'url': 'data:image/png;base64,AA==', 'detail': 'low'}}]}],
             'tools': [{'type': 'function',
               'function': {'name': 'look', 'parameters': {'type': 'object', 'properties': {}}}}],
             'parallel_tool_calls': false, 'tool_choice': {'type': 'function', 'function': {'name': 'look'}},
             'max_tokens': 7, 'temperature': 0.0, 'top_p': 0.5, 'seed': 3, 'presence_penalty': 1.0,
             'frequency_penalty': -1.0, 'stop': ['END'], 'logit_bias': {'42': -100},
             'reasoning_effort': 'low', 'service_tier': 'flex', 'verbosity': 'high',
             'response_format': {'type': 'json_schema',
               'json_schema': {'name': 'n', 'schema': {}, 'strict': true}}}
            """
                    .formatted(script.marker())));
  }

  @Test
  void whatWasNotAskedForIsNotSent() {
    Script script = product.model().script(Reply.text("Hi"));

    reply(ask(script).setOptions(ModelOptions.newBuilder().setParallelToolCalls(true)));

    assertThat(script.request(0).body().fieldNames())
        .toIterable()
        .containsExactly("model", "stream", "stream_options", "messages");
  }

  @Test
  void runningTotalsOfUsageAreCountedOnceWithCachedAndReasoningTokens() {
    var last =
        Map.of(
            "prompt_tokens",
            100,
            "completion_tokens",
            5,
            "total_tokens",
            125,
            "prompt_tokens_details",
            Map.of("cached_tokens", 80),
            "completion_tokens_details",
            Map.of("reasoning_tokens", 20));
    Script script =
        product
            .model()
            .script(
                Reply.text("Hi")
                    .thenFrames(json("{'usage':{'prompt_tokens':100,'completion_tokens':1}}"))
                    .withUsage(last));

    assertThat(reply(ask(script)).getUsage())
        .isEqualTo(
            Usage.newBuilder()
                .setInputTokens(100)
                .setOutputTokens(25)
                .setCacheReadTokens(80)
                .setReasoningTokens(20)
                .build());
  }

  @Test
  void aServersRefusalOfAFieldIsLearnedForThatModelAlone() {
    Script script =
        product
            .model()
            .script(
                request ->
                    request.model().equals("picky") && request.body().has("max_tokens")
                        ? Reply.error(
                            400, "Unsupported parameter. Use 'max_completion_tokens' instead.")
                        : Reply.text("Hi"));
    var request = ask(script).setOptions(ModelOptions.newBuilder().setMaxTokens(9));

    reply(request.setModel("picky"));
    reply(request);
    reply(request.setModel("other"));

    assertThat(script.requests())
        .extracting(sent -> sent.option("max_completion_tokens").asInt())
        .containsExactly(0, 9, 9, 0);
  }

  @Test
  void aFilteredReplyHasNoCalls() {
    ModelReply reply =
        reply(ask(product.model().script(Reply.call("todo", "{}").withFinish("content_filter"))));

    assertThat(reply.getFinish()).isEqualTo(ModelReply.Finish.CONTENT_FILTER);
    assertThat(reply.getMessage().getPartsList()).isEmpty();
  }

  @Test
  void textComesAsItIsWrittenAndCancellingHangsUpOnTheProvider() {
    Script script = product.model().script(Reply.text("So far").thenHold(new Gate()));

    try (var call = Context.current().withCancellation()) {
      call.run(
          () ->
              assertThat(router.complete(ask(script).build()).next().getText())
                  .isEqualTo("So far"));
    }

    script.request(0).awaitHangUp();
  }

  @Test
  void theDefaultModelIsDescribedWithItsSizes() {
    var model = router.describeModel(DescribeModelRequest.getDefaultInstance());

    assertThat(model.getProvider() + ":" + model.getModel()).isEqualTo("custom:scripted");
    assertThat(model.getMaxOutputTokens()).isPositive().isLessThan(model.getContextWindow());
  }

  private static CompleteRequest.Builder ask(Script script) {
    return CompleteRequest.newBuilder()
        .addMessages(
            Message.newBuilder()
                .setRole(Message.Role.USER)
                .addParts(Part.newBuilder().setText(script.marker())));
  }

  private ModelReply reply(CompleteRequest.Builder request) {
    var events = new ArrayList<ModelEvent>();
    router.complete(request.build()).forEachRemaining(events::add);
    return events.getLast().getReply();
  }
}
