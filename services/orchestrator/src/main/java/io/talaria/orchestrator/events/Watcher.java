package io.talaria.orchestrator.events;

import io.talaria.common.rpc.ResponseStream;
import io.talaria.orchestrator.runs.RunReader;
import io.talaria.orchestrator.runs.StoredRun;
import io.talaria.proto.Draft;
import io.talaria.proto.Outcome;
import io.talaria.proto.Position;
import io.talaria.proto.Run;
import io.talaria.proto.RunEvent;
import java.time.Duration;
import java.util.Optional;

/**
 * Streams one run's events to one reader. It follows live updates while they join up, and reads
 * Postgres after a gap or a silence, so that losing Redis only makes it slower.
 */
public final class Watcher {
  private static final Duration SILENCE = Duration.ofSeconds(1);

  private final LiveEvents live;
  private final RunReader runs;
  private final Subscription subscription;
  private final StoredRun run;
  private final ResponseStream<RunEvent> reader;
  private final EventCursor cursor;
  private long epoch;
  private boolean finished;
  private boolean endsAtQuestion;

  public Watcher(
      LiveEvents live,
      RunReader runs,
      Subscription subscription,
      StoredRun run,
      Position after,
      ResponseStream<RunEvent> reader) {
    this.live = live;
    this.runs = runs;
    this.subscription = subscription;
    this.run = run;
    this.reader = reader;
    cursor = new EventCursor(after, run.run().getSpec().getParks(), this::send);
    epoch = run.epoch();
  }

  /** For a chat, which can show a question only as a turn's answer. The run stays parked. */
  public void streamUntilQuestion() {
    endsAtQuestion = true;
    stream(false);
  }

  /**
   * Returns when the run has finished or the reader has gone.
   *
   * @param missedNothing whether the subscription is older than every event after the position
   */
  public void stream(boolean missedNothing) {
    if (!missedNothing) {
      catchUp();
    }
    while (!finished && !reader.isCancelled()) {
      Optional<Update> update = subscription.next(SILENCE);
      if (update.isPresent()) {
        apply(update.get());
      } else if (live.followIfElsewhere(subscription)) {
        catchUp();
      }
    }
  }

  private void apply(Update update) {
    switch (update) {
      case Update.Drafted(Draft draft) -> apply(draft);
      case Update.Noticed(var notice) ->
          reader.send(RunEvent.newBuilder().setNotice(notice).build());
      case Update.Committed(int firstIndex, var steps, Run now) -> {
        if (firstIndex > cursor.position().getStep()) {
          catchUp();
        } else {
          cursor.steps(firstIndex, steps);
          finishIfEnded(now);
        }
      }
      case Update.Changed() -> catchUp();
    }
  }

  private void apply(Draft draft) {
    Position at = cursor.position();
    if (draft.getEpoch() < epoch || draft.getStep() < at.getStep()) {
      return;
    }
    epoch = draft.getEpoch();
    if (draft.getStep() == at.getStep() && draft.getOffset() <= at.getOffset()) {
      cursor.text(draft.getOffset(), draft.getPartsList());
    } else {
      catchUp();
    }
  }

  private void catchUp() {
    live.followIfElsewhere(subscription);
    int from = cursor.position().getStep();
    RunReader.Snapshot snapshot = runs.snapshot(run.caller(), run.id(), from);
    epoch = Math.max(epoch, snapshot.stored().epoch());
    cursor.steps(from, snapshot.steps());
    finishIfEnded(snapshot.stored().run());
    if (!finished) {
      cursor.text(0, live.draft(snapshot.stored(), cursor.position().getStep()).from(0));
    }
  }

  private void send(RunEvent event) {
    if (endsAtQuestion && event.hasQuestion()) {
      var asking =
          Outcome.newBuilder()
              .setFinish(Outcome.Finish.QUESTION)
              .setText(event.getQuestion().getText());
      finishIfEnded(
          run.run().toBuilder().setStatus(Run.Status.COMPLETED).setOutcome(asking).build());
    } else if (!finished) {
      reader.send(event);
    }
  }

  private void finishIfEnded(Run now) {
    if (now.hasOutcome() && !finished) {
      finished = true;
      reader.send(RunEvent.newBuilder().setPosition(cursor.position()).setFinished(now).build());
    }
  }
}
