package io.talaria.gateway.responses;

import static io.talaria.gateway.responses.Item.IN_PROGRESS;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.talaria.common.text.Excerpts;
import io.talaria.gateway.http.Client;
import io.talaria.gateway.http.EventStream;
import io.talaria.gateway.turns.Relay;
import io.talaria.gateway.turns.Renderer;
import io.talaria.proto.Outcome;
import io.talaria.proto.Problem;
import io.talaria.proto.Run;
import io.talaria.proto.RunEvent;
import java.util.List;

/**
 * A run as Responses events. A background response gets the same events with the same numbers each
 * time, so its stream is resumed by rendering it from the start and leaving out what was seen.
 */
final class EventRenderer implements Renderer, Output.Listener {
  static final long FROM_START = -1;

  private record Event(String type, long sequenceNumber, @JsonUnwrapped Record fields) {}

  private record State(Response response) {}

  private record WholeItem(int outputIndex, Item item) {}

  private record At(String itemId, int outputIndex) {}

  private record Part(@JsonUnwrapped At at, int contentIndex, Content part) {}

  private record TextDelta(
      @JsonUnwrapped At at, int contentIndex, String delta, List<Void> logprobs) {}

  private record Text(@JsonUnwrapped At at, int contentIndex, String text, List<Void> logprobs) {}

  private record SummaryPart(@JsonUnwrapped At at, int summaryIndex, Content part) {}

  private record SummaryDelta(@JsonUnwrapped At at, int summaryIndex, String delta) {}

  private record Summary(@JsonUnwrapped At at, int summaryIndex, String text) {}

  private record ArgumentsDelta(@JsonUnwrapped At at, String delta) {}

  private record Arguments(@JsonUnwrapped At at, String name, String arguments) {}

  private final Client client;
  private final EventStream events;
  private final Run run;
  private final String model;
  private final Settings settings;
  private final long startingAfter;
  private final Output output;
  private final Words words = new Words();
  private long sequence;
  private boolean inProgress;

  EventRenderer(Client client, Run run, Echo echo, String model, long startingAfter) {
    this.client = client;
    this.run = run;
    this.model = model;
    this.startingAfter = startingAfter;
    events = client.events();
    Settings whole = Settings.of(run.getSpec(), echo, false);
    settings = Frames.isSmall(whole) ? whole : Settings.of(run.getSpec(), echo, true);
    output = new Output(run, echo, this);
  }

  /** Begins the stream, unless it has begun. From here on a failure is an event, not a status. */
  void begin() {
    if (sequence > 0) {
      return;
    }
    if (settings.background()) {
      announce("response.created", Run.Status.QUEUED);
      announce("response.queued", Run.Status.QUEUED);
    } else {
      announce("response.created", Run.Status.RUNNING);
    }
    if (!events.hasBegun()) {
      events.comment("resumed");
    }
  }

  @Override
  public void render(RunEvent event) {
    if (event.getFinished().getStatus() == Run.Status.FAILED && !events.hasBegun()) {
      Relay.completed(event.getFinished(), client);
    }
    output.accept(event);
    if (event.hasFinished()) {
      end(event.getFinished());
    }
  }

  @Override
  public void fail(Problem problem) {
    var outcome = Outcome.newBuilder().setFinish(Outcome.Finish.FAILED).setProblem(problem);
    var failed = run.toBuilder().setStatus(Run.Status.FAILED).setOutcome(outcome);
    render(RunEvent.newBuilder().setFinished(failed).build());
  }

  @Override
  public void added(int index, Item item) {
    beginWork();
    send("response.output_item.added", new WholeItem(index, opening(item)));
    var at = new At(item.id(), index);
    switch (item) {
      case Item.Message _ ->
          send("response.content_part.added", new Part(at, 0, new Content.OutputText("")));
      case Item.Reasoning _ ->
          send(
              "response.reasoning_summary_part.added",
              new SummaryPart(at, 0, new Content.Summary("")));
      case Item.HostedCall _ -> send("response.mcp_call.in_progress", at);
      default -> {}
    }
  }

  @Override
  public void grew(int index, Item item, String text) {
    sendText(index, item, settings.background() ? words.add(text) : Excerpts.frames(text));
  }

  @Override
  public void done(int index, Item whole) {
    Item item = Frames.fit(whole);
    var at = new At(item.id(), index);
    switch (item) {
      case Item.Message message
          when message.content().getFirst() instanceof Content.OutputText part -> {
        sendText(index, item, words.flush());
        send("response.output_text.done", new Text(at, 0, part.text(), List.of()));
        send("response.content_part.done", new Part(at, 0, part));
      }
      case Item.Reasoning reasoning -> {
        Content.Summary part = reasoning.summary().getFirst();
        sendText(index, item, words.flush());
        send("response.reasoning_summary_text.done", new Summary(at, 0, part.text()));
        send("response.reasoning_summary_part.done", new SummaryPart(at, 0, part));
      }
      case Item.Call call -> {
        for (String piece : Excerpts.frames(call.arguments())) {
          send("response.function_call_arguments.delta", new ArgumentsDelta(at, piece));
        }
        var arguments = new Arguments(at, call.name(), call.arguments());
        send("response.function_call_arguments.done", arguments);
      }
      case Item.HostedCall call -> {
        boolean completed = call.status().equals(Item.COMPLETED);
        send(completed ? "response.mcp_call.completed" : "response.mcp_call.failed", at);
      }
      default -> {}
    }
    send("response.output_item.done", new WholeItem(index, item));
  }

  private static Item opening(Item item) {
    return switch (item) {
      case Item.Call call -> new Item.Call(call.id(), IN_PROGRESS, call.callId(), call.name(), "");
      case Item.Result result ->
          new Item.ResultInParts(result.id(), IN_PROGRESS, result.callId(), List.of());
      case Item.HostedCall call ->
          Frames.fit(
              new Item.HostedCall(
                  call.id(), IN_PROGRESS, call.serverLabel(), call.name(), call.arguments(), null));
      default -> item;
    };
  }

  private void sendText(int index, Item item, List<String> pieces) {
    var at = new At(item.id(), index);
    for (String piece : pieces) {
      if (item instanceof Item.Reasoning) {
        send("response.reasoning_summary_text.delta", new SummaryDelta(at, 0, piece));
      } else {
        send("response.output_text.delta", new TextDelta(at, 0, piece, List.of()));
      }
    }
  }

  private void beginWork() {
    if (!inProgress) {
      inProgress = true;
      begin();
      announce("response.in_progress", Run.Status.RUNNING);
    }
  }

  private void announce(String type, Run.Status status) {
    Run then = run.toBuilder().setStatus(status).clearOutcome().build();
    send(type, new State(Response.of(then, model, settings, List.of())));
  }

  private void end(Run ended) {
    beginWork();
    Response response =
        Frames.fit(output.items(), items -> Response.of(ended, model, settings, items));
    String type =
        switch (response.status()) {
          case "completed" -> "response.completed";
          case "failed" -> "response.failed";
          default -> "response.incomplete";
        };
    send(type, new State(response));
    events.done();
  }

  private void send(String type, Record fields) {
    if (sequence > startingAfter) {
      events.event(type).data(new Event(type, sequence, fields));
    }
    sequence++;
  }
}
