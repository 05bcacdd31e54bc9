package io.talaria.orchestrator.admission;

import com.google.protobuf.ByteString;
import io.talaria.common.db.Sql;
import io.talaria.orchestrator.admission.Admission.Admitted;
import io.talaria.orchestrator.admission.Admission.Kind;
import io.talaria.orchestrator.approvals.TypedAnswers;
import io.talaria.orchestrator.history.Steps;
import io.talaria.orchestrator.runs.NewRun;
import io.talaria.orchestrator.runs.RunQueue;
import io.talaria.orchestrator.runs.RunReader;
import io.talaria.orchestrator.runs.StoredRun;
import io.talaria.orchestrator.sessions.LockedSession;
import io.talaria.proto.Answer;
import io.talaria.proto.Run;
import io.talaria.proto.RunSpec;
import io.talaria.proto.Step;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/**
 * Takes a message past its session's queue, to the run that waits for an answer. The request leaves
 * a receipt under its own id and key, or a repeat of it would answer the run's next question too.
 */
@Singleton
final class ParkedRuns {
  private final RunQueue queue;
  private final RunReader runs;

  ParkedRuns(RunQueue queue, RunReader runs) {
    this.queue = queue;
    this.runs = runs;
  }

  /** Empty if the message is more than an answer, and so needs a run of its own. */
  Optional<Admitted> answer(Sql transaction, LockedSession session, Plan plan) {
    return queue
        .parked(transaction, session.activeRun())
        .flatMap(parked -> answer(transaction, parked, plan));
  }

  /** What a repeated request gets: its own run, or the one that it answered. */
  Admitted repeated(StoredRun stored, Kind kind) {
    Step first =
        stored.aside() ? runs.firstStep(stored.caller(), stored.id()) : Step.getDefaultInstance();
    if (!first.hasAnswer()) {
      return new Admitted(stored, kind);
    }
    var answered = runs.snapshot(stored.caller(), stored.run().getParentId(), 0);
    long beforeQuestion =
        answered.steps().stream()
            .takeWhile(
                step -> !step.getQuestion().getId().equals(first.getAnswer().getQuestionId()))
            .count();
    return new Admitted(answered.stored(), kind, (int) beforeQuestion + 1);
  }

  private Optional<Admitted> answer(Sql transaction, RunQueue.Parked parked, Plan plan) {
    Answer answer =
        TypedAnswers.read(
            parked.run().run().getQuestion(), plan.first().getInput().getMessagesList());
    boolean onlyAnswers = answer.getReplacesInput();
    // A chat would hang until the question timed out. A client of runs can answer it later.
    if (!onlyAnswers && plan.request().getSpec().getParks()) {
      return Optional.empty();
    }
    Optional<StoredRun> resumed =
        queue.resume(transaction, parked.run(), answer.toBuilder().clearReplacesInput().build());
    if (!onlyAnswers || resumed.isEmpty()) {
      return Optional.empty();
    }
    queue.insert(transaction, receipt(plan, resumed.get(), answer.getQuestionId()));
    return Optional.of(new Admitted(resumed.get(), Kind.STORED, parked.steps()));
  }

  private static NewRun receipt(Plan plan, StoredRun answered, String questionId) {
    return new NewRun(
        plan.request(),
        answered.run().getSessionId(),
        answered.run().getAgent(),
        plan.agent().pool(),
        new NewRun.Fixed(answered.id()),
        RunSpec.getDefaultInstance(),
        List.of(Steps.now().setAnswer(Answer.newBuilder().setQuestionId(questionId)).build()),
        Run.Status.COMPLETED,
        ByteString.EMPTY);
  }
}
