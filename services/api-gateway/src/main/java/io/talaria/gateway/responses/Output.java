package io.talaria.gateway.responses;

import static io.talaria.gateway.responses.Item.COMPLETED;
import static io.talaria.gateway.responses.Item.FAILED;
import static io.talaria.gateway.responses.Item.INCOMPLETE;
import static io.talaria.gateway.responses.Item.IN_PROGRESS;

import io.talaria.gateway.responses.ItemId.Origin;
import io.talaria.gateway.turns.ToolLabels;
import io.talaria.proto.Outcome;
import io.talaria.proto.Run;
import io.talaria.proto.RunEvent;
import io.talaria.proto.ToolCall;
import io.talaria.proto.ToolResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gathers a run's events into items: the same ones with the same ids, however its text is cut. */
final class Output {
  private static final String WAITING = "{\"status\":\"waiting_for_user\"}";
  private static final String NO_RESULT =
      "{\"error\":\"The response ended before this call had a result.\"}";

  /** Told of each change, with the item's index. */
  interface Listener {
    Listener NONE = new Listener() {};

    default void added(int index, Item item) {}

    default void grew(int index, Item item, String text) {}

    default void done(int index, Item item) {}
  }

  private record OpenCall(int index, ToolCall call) {}

  private final Run run;
  private final boolean hostedCalls;
  private final Listener listener;
  private final List<Item> items = new ArrayList<>();
  private final List<OpenCall> openCalls = new ArrayList<>();
  // The text of the last item, while that is still being written.
  private final StringBuilder writing = new StringBuilder();

  Output(Run run, Echo echo, Listener listener) {
    this.run = run;
    this.listener = listener;
    hostedCalls = echo.hostedCalls();
  }

  List<Item> items() {
    return List.copyOf(items);
  }

  void accept(RunEvent event) {
    switch (event.getKindCase()) {
      case TEXT -> {
        if (run.getSpec().getShowsInterimText()) {
          say(event.getText());
        }
      }
      case REASONING -> think(event.getReasoning());
      case TOOL_STARTED -> toolStarted(event.getToolStarted());
      case TOOL_FINISHED -> toolFinished(event.getToolFinished().getResult());
      case FINISHED -> finish(event.getFinished().getOutcome());
      default -> {}
    }
  }

  private void say(String text) {
    if (text.isEmpty()) {
      return;
    }
    if (writing.isEmpty() || !(items.getLast() instanceof Item.Message)) {
      endText(COMPLETED, null);
      add(
          new Item.Message(
              nextId("msg", Origin.OUTPUT), IN_PROGRESS, "assistant", List.of(), null));
    }
    write(text);
  }

  private void think(String text) {
    if (writing.isEmpty() || !(items.getLast() instanceof Item.Reasoning)) {
      endText(COMPLETED, null);
      add(new Item.Reasoning(nextId("rs", Origin.OUTPUT), IN_PROGRESS, List.of()));
    }
    write(text);
  }

  private void write(String text) {
    writing.append(text);
    listener.grew(items.size() - 1, items.getLast(), text);
  }

  private void endText(String status, @Nullable String phase) {
    if (writing.isEmpty()) {
      return;
    }
    String text = writing.toString();
    writing.setLength(0);
    String id = items.getLast().id();
    complete(
        items.size() - 1,
        items.getLast() instanceof Item.Reasoning
            ? new Item.Reasoning(id, status, List.of(new Content.Summary(text)))
            : new Item.Message(
                id, status, "assistant", List.of(new Content.OutputText(text)), phase));
  }

  private void toolStarted(ToolCall call) {
    endText(COMPLETED, "commentary");
    openCalls.add(new OpenCall(items.size(), call));
    if (hostedCalls) {
      add(hosted(nextId("mcp", Origin.TOOL), IN_PROGRESS, call, null));
    } else {
      addWhole(
          new Item.Call(
              nextId("fc", Origin.TOOL),
              COMPLETED,
              ToolLabels.name(call.getId()),
              ToolLabels.name(call.getName()),
              call.getArguments()));
    }
  }

  private void toolFinished(ToolResult result) {
    endText(COMPLETED, "commentary");
    String status = result.getFailed() ? FAILED : COMPLETED;
    Optional<OpenCall> open =
        openCalls.stream().filter(it -> it.call.getId().equals(result.getCallId())).findFirst();
    if (open.isPresent()) {
      settle(open.get(), status, result.getContent());
    } else if (hostedCalls) {
      // The call was made in the response before, which ended with a question about it.
      var call = ToolCall.newBuilder().setName(result.getName()).setArguments("{}").build();
      addWhole(hosted(nextId("mcp", Origin.TOOL), status, call, result.getContent()));
    } else {
      addResult(result.getCallId(), result.getContent());
    }
  }

  private void settle(OpenCall open, String status, String output) {
    openCalls.remove(open);
    if (hostedCalls) {
      complete(open.index, hosted(items.get(open.index).id(), status, open.call, output));
    } else {
      addResult(open.call.getId(), output);
    }
  }

  private void finish(Outcome outcome) {
    Outcome.Finish finish = outcome.getFinish();
    boolean broken = finish == Outcome.Finish.FAILED || finish == Outcome.Finish.CANCELLED;
    if (!run.getSpec().getShowsInterimText() && !broken) {
      say(outcome.getText());
    }
    switch (finish) {
      case CLIENT_TOOLS -> endText(COMPLETED, "commentary");
      case LENGTH, CONTENT_FILTER, FAILED, CANCELLED -> endText(INCOMPLETE, null);
      default -> endText(COMPLETED, "final_answer");
    }
    // A call with no result would read as one that the client is to run.
    for (OpenCall open : List.copyOf(openCalls)) {
      settle(open, broken ? INCOMPLETE : COMPLETED, broken ? NO_RESULT : WAITING);
    }
    for (ToolCall call : outcome.getClientCallsList()) {
      String id = nextId("fc", Origin.OUTPUT);
      addWhole(new Item.Call(id, COMPLETED, call.getId(), call.getName(), call.getArguments()));
    }
  }

  private static Item hosted(String id, String status, ToolCall call, @Nullable String output) {
    String name = ToolLabels.name(call.getName());
    return new Item.HostedCall(id, status, "talaria", name, call.getArguments(), output);
  }

  private void addResult(String callId, String output) {
    addWhole(
        new Item.Result(nextId("fco", Origin.TOOL), COMPLETED, ToolLabels.name(callId), output));
  }

  private void addWhole(Item item) {
    add(item);
    complete(items.size() - 1, item);
  }

  private void add(Item item) {
    items.add(item);
    listener.added(items.size() - 1, item);
  }

  private void complete(int index, Item item) {
    items.set(index, item);
    listener.done(index, item);
  }

  private String nextId(String prefix, Origin origin) {
    return new ItemId(run.getId(), origin, items.size()).as(prefix);
  }
}
