package io.talaria.orchestrator.admission;

import com.google.protobuf.ByteString;
import io.talaria.common.callers.Capability;
import io.talaria.common.db.Sql;
import io.talaria.common.problems.ProblemException;
import io.talaria.orchestrator.agents.AgentProfile;
import io.talaria.orchestrator.agents.AgentProfiles;
import io.talaria.orchestrator.history.History;
import io.talaria.orchestrator.history.Messages;
import io.talaria.orchestrator.history.Steps;
import io.talaria.orchestrator.history.Transcripts;
import io.talaria.orchestrator.runs.NewRun;
import io.talaria.orchestrator.runs.RunIds;
import io.talaria.orchestrator.runs.RunQueue;
import io.talaria.orchestrator.runs.RunReader;
import io.talaria.orchestrator.runs.StoredRun;
import io.talaria.orchestrator.sessions.LockedSession;
import io.talaria.orchestrator.sessions.SessionIds;
import io.talaria.orchestrator.workers.Workers;
import io.talaria.proto.Input;
import io.talaria.proto.Run;
import io.talaria.proto.RunSpec;
import io.talaria.proto.StartRequest;
import io.talaria.proto.Step;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Accepts a run in one commit, which also claims it if this replica can start on it at once. */
@Singleton
public final class Admission {
  /** How a request came by its run. */
  public enum Kind {
    STARTED_HERE,
    STORED,
    REPLAYED
  }

  public record Admitted(StoredRun run, Kind kind) {}

  private record Inserted(StoredRun run, Step first) {}

  private final Sql sql;
  private final Continuations continuations;
  private final AgentProfiles profiles;
  private final RunLimit limit;
  private final RunQueue queue;
  private final RunReader runs;
  private final Workers workers;

  Admission(
      Sql sql,
      Continuations continuations,
      AgentProfiles profiles,
      RunLimit limit,
      RunQueue queue,
      RunReader runs,
      Workers workers) {
    this.sql = sql;
    this.continuations = continuations;
    this.profiles = profiles;
    this.limit = limit;
    this.queue = queue;
    this.runs = runs;
    this.workers = workers;
  }

  public Admitted admit(StartRequest request) {
    Capability.CHAT.require(request.getCaller());
    RunIds.check(request.getRunId());
    try {
      return withSameKey(request).orElseGet(() -> accept(request));
    } catch (ProblemException refusal) {
      // A repeat may be refused only because the first request got there first.
      return withSameKey(request)
          .or(
              () ->
                  runs.find(request.getCaller(), request.getRunId())
                      .map(run -> new Admitted(run, Kind.STORED)))
          .orElseThrow(() -> refusal);
    }
  }

  private Optional<Admitted> withSameKey(StartRequest request) {
    if (request.getIdempotencyKey().isEmpty()) {
      return Optional.empty();
    }
    Optional<StoredRun> earlier =
        runs.withIdempotencyKey(request.getCaller(), request.getIdempotencyKey());
    if (earlier.isPresent() && !earlier.get().requestDigest().equals(request.getRequestDigest())) {
      throw ProblemException.conflict(
          "idempotency_key_conflict",
          "This Idempotency-Key was used for a different request. Use a new key.");
    }
    return earlier.map(
        run ->
            new Admitted(run, run.id().equals(request.getRunId()) ? Kind.STORED : Kind.REPLAYED));
  }

  private Admitted accept(StartRequest request) {
    ByteString transcript =
        request.getMatchTranscript()
            ? Transcripts.digest(
                ByteString.EMPTY,
                request.getTranscriptToMatchCount() > 0
                    ? request.getTranscriptToMatchList()
                    : request.getTranscriptList())
            : ByteString.EMPTY;
    Continuation from = continuations.find(request, transcript);
    AgentProfile agent =
        profiles.load(
            request.getCaller(), request.getAgent().isEmpty() ? from.agent() : request.getAgent());
    ByteString withInput =
        request.getMatchTranscript()
            ? Transcripts.digest(transcript, request.getInputList())
            : ByteString.EMPTY;

    try (Workers.Slot slot = workers.reserve(agent.pool())) {
      Inserted inserted =
          sql.inTransaction(tx -> insert(tx, request, from, agent, withInput, slot.isHeld()));
      StoredRun run = inserted.run;
      if (run.run().getStatus() != Run.Status.RUNNING) {
        return new Admitted(run, Kind.STORED);
      }
      var alone = List.of(new History.Entry(run.id(), 0, inserted.first));
      slot.start(
          run,
          agent,
          () ->
              run.run().getParentId().isEmpty()
                  ? new RunReader.Chain(alone, ByteString.EMPTY)
                  : workers.chainOf(run));
      return new Admitted(run, Kind.STARTED_HERE);
    }
  }

  private Inserted insert(
      Sql transaction,
      StartRequest request,
      Continuation from,
      AgentProfile agent,
      ByteString transcriptDigest,
      boolean hasSlot) {
    limit.check(transaction, request.getCaller(), agent);
    LockedSession session =
        LockedSession.open(
            transaction,
            request.getCaller(),
            from.sessionId(),
            agent.name(),
            request.getSpec(),
            firstWords(request));
    var input = Input.newBuilder().addAllMessages(request.getInputList());
    if (session.isNew()) {
      input.addAllReplayed(request.getTranscriptList());
    }
    boolean idle = session.isIdle();
    if (from.parent() instanceof NewRun.Fixed(var parent) && forks(from, session, idle, parent)) {
      session = session.fork(SessionIds.random(), parent, request.getSpec().getEphemeral());
      idle = true;
    }
    boolean claims = idle && hasSlot;
    Step first = Steps.now().setInput(input).build();
    var run =
        new NewRun(
            request,
            session.id(),
            agent.name(),
            agent.pool(),
            claims && from.parent() instanceof NewRun.Head
                ? new NewRun.Fixed(session.head())
                : from.parent(),
            withSessionSettings(request.getSpec(), session, agent),
            List.of(first),
            claims ? Run.Status.RUNNING : Run.Status.QUEUED,
            transcriptDigest);
    return new Inserted(
        queue
            .insert(transaction, run)
            .orElseThrow(() -> ProblemException.conflict("run_exists", "That run id is taken.")),
        first);
  }

  private static boolean forks(
      Continuation from, LockedSession session, boolean idle, @Nullable String parent) {
    return switch (from.fork()) {
      case NEVER -> false;
      case IF_BUSY -> !idle;
      case IF_BUSY_OR_MOVED_ON -> !idle || !Objects.equals(parent, session.head());
    };
  }

  private static RunSpec withSessionSettings(
      RunSpec spec, LockedSession session, AgentProfile agent) {
    String personality = agent.config().personalities().getOrDefault(session.personality(), "");
    return spec.toBuilder()
        .setModel(session.model().isEmpty() ? spec.getModel() : session.model())
        .setInstructions(
            Stream.of(session.systemPrompt(), personality, spec.getInstructions())
                .filter(text -> !text.isBlank())
                .collect(Collectors.joining("\n\n")))
        .build();
  }

  private static String firstWords(StartRequest request) {
    return Stream.concat(request.getTranscriptList().stream(), request.getInputList().stream())
        .map(Messages::text)
        .findFirst()
        .orElse("");
  }
}
