package io.talaria.gateway.responses;

import static java.util.stream.Collectors.joining;

import io.talaria.common.problems.ProblemException;
import io.talaria.gateway.agents.AgentNames;
import io.talaria.gateway.http.Client;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.openai.ClientTools;
import io.talaria.gateway.openai.Options;
import io.talaria.gateway.openai.SessionHeaders;
import io.talaria.proto.Problem;
import io.talaria.proto.ResponseFormat;
import io.talaria.proto.Run;
import io.talaria.proto.RunSpec;
import io.talaria.proto.StartRequest;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a request to create a response asks for. */
record ResponseRequest(StartRequest.Builder start, Echo echo, boolean stream) {
  private static final String TOOL_ITEMS_HEADER = "X-Talaria-Tool-Items";
  // These run every function_call that they see, and fail on one that they do not know.
  private static final Pattern AGENT_SDKS = Pattern.compile("\\b(ai-sdk|Agents)/");
  private static final int MAX_METADATA = 16;
  private static final int MAX_KEY = 64;
  private static final int MAX_VALUE = 512;

  static ResponseRequest read(Field body, Client client, AgentNames names, StoredResponses stored) {
    refuseUnsupported(body);
    var start = StartRequest.newBuilder().setAgent(names.agentOf(body.get("model").textOr("")));
    RunSpec.Builder spec =
        start
            .getSpecBuilder()
            .setSource("api_server")
            .setEphemeral(!body.get("store").boolOr(true))
            .setOptions(Options.read(body))
            .addAllClientTools(ClientTools.read(body.get("tools")));
    // Words between tool calls would spoil an answer that must be JSON.
    spec.setShowsInterimText(
        spec.getOptions().getResponseFormat().getType() == ResponseFormat.Type.TEXT);

    String conversation = conversation(body);
    Optional<Run> previous = previous(body, stored);
    var systemMessages = new LinkedHashSet<String>();
    previous.flatMap(Echo::of).ifPresent(echo -> systemMessages.addAll(echo.systemMessages()));
    var references = new References(stored, client);
    if (previous.isPresent() || conversation != null) {
      systemMessages.addAll(append(start, body, references, previous, conversation));
    } else {
      systemMessages.addAll(replay(start, body, references, client));
    }

    var echo =
        new Echo(
            body.get("instructions").optional(Field::text).orElse(null),
            List.copyOf(systemMessages),
            previous.map(run -> Response.idOf(run.getId())).orElse(null),
            conversation,
            body.get("background").boolOr(false),
            wantsHostedCalls(client, spec.getClientToolsCount() > 0),
            metadata(body.get("metadata")),
            shortText(body.get("user")),
            shortText(body.get("safety_identifier")),
            shortText(body.get("prompt_cache_key")));
    spec.setSurfaceData(echo.toSurfaceData())
        .setInstructions(
            Stream.concat(Stream.ofNullable(echo.instructions()), systemMessages.stream())
                .filter(text -> !text.isBlank())
                .collect(joining("\n\n")));
    boolean stream = body.get("stream").boolOr(false);
    return new ResponseRequest(start.setDetach(echo.background() && !stream), echo, stream);
  }

  /** All of the input is new, and follows a stored history. Returns its system messages. */
  private static List<String> append(
      StartRequest.Builder start,
      Field body,
      References references,
      Optional<Run> previous,
      @Nullable String conversation) {
    var history = new InputItems(references);
    history.read(body.get("conversation_history"));
    var input = new InputItems(references);
    previous.ifPresent(input::follow);
    input.read(body.get("input"));
    if (previous.isPresent()) {
      input.requireCallsForResults();
      start.setParentRunId(previous.get().getId());
    }
    if (conversation != null) {
      start.setSessionId(conversation);
    }
    var split = StartRequest.newBuilder();
    input.writeTo(split, body.get("input"));
    start
        .addAllTranscript(history.messages())
        .addAllInput(split.getTranscriptList())
        .addAllInput(split.getInputList());
    return Stream.concat(history.systemMessages().stream(), input.systemMessages().stream())
        .toList();
  }

  /** The client sends the whole history. Returns its system messages. */
  private static List<String> replay(
      StartRequest.Builder start, Field body, References references, Client client) {
    var items = new InputItems(references);
    items.read(body.get("conversation_history"));
    items.read(body.get("input"));
    items.writeTo(start, body.get("input"));
    // A run that will be erased must not be matched later, or its successor would lose its past.
    if (!start.getSpec().getEphemeral()) {
      SessionHeaders.applyTo(start, client);
    }
    if (start.getSessionId().isEmpty()) {
      items.requireCallsForResults();
    }
    return items.systemMessages();
  }

  private static @Nullable String conversation(Field body) {
    Field conversation = body.get("conversation");
    if (!conversation.isPresent()) {
      return null;
    }
    if (body.get("previous_response_id").isPresent()) {
      throw conversation.invalid(
          "mutually_exclusive_parameters", "cannot be used with previous_response_id");
    }
    Field name = conversation.json().isObject() ? conversation.get("id") : conversation;
    if (name.text().isBlank()) {
      throw name.mustBe("a name of 1 to 256 characters");
    }
    return name.text();
  }

  private static Optional<Run> previous(Field body, StoredResponses stored) {
    Field id = body.get("previous_response_id");
    // As in Hermes, a history that is spelled out wins.
    if (id.textOr("").isEmpty() || !body.get("conversation_history").json().isEmpty()) {
      return Optional.empty();
    }
    Optional<Run> run = stored.findRun(id.text());
    if (run.isEmpty()) {
      throw new ProblemException(
          Problem.newBuilder()
              .setKind(Problem.Kind.NOT_FOUND)
              .setCode("previous_response_not_found")
              .setParam(id.path())
              .setMessage("previous_response_id names no stored response. Send the whole history.")
              .build());
    }
    return run;
  }

  private static boolean wantsHostedCalls(Client client, boolean hasTools) {
    return switch (client.header(TOOL_ITEMS_HEADER)) {
      case "" -> hasTools || AGENT_SDKS.matcher(client.header("User-Agent")).find();
      case "mcp_call" -> true;
      case "function_call" -> false;
      default ->
          throw ProblemException.invalid(
              "invalid_value",
              TOOL_ITEMS_HEADER,
              TOOL_ITEMS_HEADER + " must be function_call or mcp_call.");
    };
  }

  private static Map<String, String> metadata(Field metadata) {
    List<String> keys = metadata.optional(Field::names).orElse(List.of());
    if (keys.size() > MAX_METADATA || keys.stream().anyMatch(key -> length(key) > MAX_KEY)) {
      throw metadata.mustBe("at most 16 pairs, with keys of at most 64 characters");
    }
    var pairs = new LinkedHashMap<String, String>();
    for (String key : keys) {
      Optional.ofNullable(shortText(metadata.get(key))).ifPresent(value -> pairs.put(key, value));
    }
    return pairs;
  }

  private static @Nullable String shortText(Field field) {
    if (length(field.textOr("")) > MAX_VALUE) {
      throw field.mustBe("at most 512 characters");
    }
    return field.optional(Field::text).orElse(null);
  }

  private static int length(String text) {
    return text.codePointCount(0, text.length());
  }

  private static void refuseUnsupported(Field body) {
    if (body.get("background").boolOr(false) && !body.get("store").boolOr(true)) {
      throw body.get("store").mustBe("true for a background response, or it could not be read");
    }
    if (body.get("prompt").isPresent()) {
      throw body.get("prompt")
          .invalid("unsupported_parameter", "is not supported. Use instructions");
    }
    if (body.get("max_tool_calls").isPresent()) {
      throw body.get("max_tool_calls")
          .invalid("unsupported_parameter", "is not supported. Set the agent's max_turns");
    }
  }
}
