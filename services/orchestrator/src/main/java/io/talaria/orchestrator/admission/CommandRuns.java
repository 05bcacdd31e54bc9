package io.talaria.orchestrator.admission;

import com.google.protobuf.ByteString;
import io.talaria.common.db.Sql;
import io.talaria.orchestrator.commands.Command;
import io.talaria.orchestrator.commands.Commands;
import io.talaria.orchestrator.commands.Effect;
import io.talaria.orchestrator.commands.Scene;
import io.talaria.orchestrator.history.Outcomes;
import io.talaria.orchestrator.history.Steps;
import io.talaria.orchestrator.history.Transcripts;
import io.talaria.orchestrator.runs.NewRun;
import io.talaria.orchestrator.runs.RunIds;
import io.talaria.orchestrator.runs.RunQueue;
import io.talaria.orchestrator.runs.RunReader;
import io.talaria.orchestrator.runs.StoredRun;
import io.talaria.orchestrator.sessions.LockedSession;
import io.talaria.orchestrator.sessions.SessionReader;
import io.talaria.proto.Input;
import io.talaria.proto.Outcome;
import io.talaria.proto.Run;
import io.talaria.proto.Session;
import io.talaria.proto.StartRequest;
import io.talaria.proto.Step;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Objects;

/** Turns a slash command into a run: one that has ended already, or one for a worker. */
@Singleton
final class CommandRuns {
  sealed interface Result {}

  record Answered(StoredRun run) implements Result {}

  record ForWorker(Plan plan) implements Result {}

  private final Sql sql;
  private final Commands commands;
  private final SessionReader sessions;
  private final RunReader runs;
  private final RunQueue queue;

  CommandRuns(Sql sql, Commands commands, SessionReader sessions, RunReader runs, RunQueue queue) {
    this.sql = sql;
    this.commands = commands;
    this.sessions = sessions;
    this.runs = runs;
    this.queue = queue;
  }

  Result run(Command command, Plan plan) {
    Scene scene = enter(plan);
    Step typed = Steps.now().setCommand(command.typed()).build();
    return switch (commands.plan(command, scene)) {
      case Effect.Answer answer -> new Answered(answer(plan, typed, answer));
      case Effect.Delegate() -> new ForWorker(plan.after(scene.head(), typed));
      case Effect.Rerun(var input, String parent) -> {
        var again = Input.newBuilder().addAllMessages(input);
        if (parent.isEmpty()) {
          var first = runs.chain(scene.caller(), scene.head(), true).entries().getFirst();
          again.addAllReplayed(first.step().getInput().getReplayedList());
        }
        yield new ForWorker(plan.after(parent, Steps.now().setInput(again).build()));
      }
    };
  }

  /** A transcript that Talaria does not know is stored first, for the command to work on. */
  private Scene enter(Plan plan) {
    StartRequest request = plan.request();
    String imported =
        sql.inTransaction(
            transaction -> {
              LockedSession session = plan.openSession(transaction, request.getTranscriptList());
              if (!session.isNew() || request.getTranscriptCount() == 0) {
                return "";
              }
              var own = request.toBuilder().setRunId(RunIds.random()).clearIdempotencyKey().build();
              var known = Input.newBuilder().addAllReplayed(request.getTranscriptList());
              List<Step> steps = List.of(Steps.now().setInput(known).build());
              queue.insert(transaction, ended(plan, own, "", steps, ByteString.EMPTY));
              session.moveHead(own.getRunId());
              return own.getRunId();
            });
    Session session = sessions.get(request.getCaller(), plan.from().sessionId());
    String head =
        imported.isEmpty() && plan.from().parent() instanceof NewRun.Fixed(var parent)
            ? Objects.requireNonNullElse(parent, "")
            : session.getHeadRunId();
    return new Scene(request.getCaller(), plan.agent(), session, head);
  }

  private StoredRun answer(Plan plan, Step typed, Effect.Answer answer) {
    StartRequest request = plan.request();
    List<Step> steps = List.of(typed, Steps.now().setRemark(answer.text()).build());
    Outcome outcome = Outcomes.of(Outcome.Finish.ANSWERED, steps).build();
    ByteString digest =
        Transcripts.withAnswer(plan.transcriptDigest(), request.getSpec(), steps, outcome);
    return sql.inTransaction(
        transaction -> {
          answer.change().accept(plan.openSession(transaction, List.of()));
          return queue.insert(transaction, ended(plan, request, answer.head(), steps, digest));
        });
  }

  private static NewRun ended(
      Plan plan, StartRequest request, String parent, List<Step> steps, ByteString digest) {
    return new NewRun(
        request,
        plan.from().sessionId(),
        plan.agent().name(),
        plan.agent().pool(),
        NewRun.Fixed.after(parent),
        request.getSpec(),
        steps,
        Run.Status.COMPLETED,
        digest);
  }
}
