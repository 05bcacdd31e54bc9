package io.talaria.gateway.responses;

import io.talaria.common.problems.ProblemException;
import io.talaria.gateway.http.Client;
import io.talaria.gateway.signin.SignedIn;
import io.talaria.gateway.turns.Orchestrator;
import io.talaria.gateway.turns.Relay;
import io.talaria.gateway.turns.Relay.OnHangUp;
import io.talaria.gateway.turns.RunNames;
import io.talaria.gateway.turns.RunStream;
import io.talaria.gateway.turns.Turns;
import io.talaria.proto.Input;
import io.talaria.proto.Position;
import io.talaria.proto.Problem;
import io.talaria.proto.Run;
import io.talaria.proto.RunRef;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The caller's runs, seen as responses. */
@Singleton
final class StoredResponses {
  record Stored(Run run, Echo echo) {}

  private final Orchestrator orchestrator;
  private final SignedIn signedIn;
  private final Turns turns;
  private final Relay relay;

  StoredResponses(Orchestrator orchestrator, SignedIn signedIn, Turns turns, Relay relay) {
    this.orchestrator = orchestrator;
    this.signedIn = signedIn;
    this.turns = turns;
    this.relay = relay;
  }

  /** A run that is kept, whichever API it came through. */
  Optional<Run> findRun(String id) {
    return unlessMissing(() -> orchestrator.runs().getRun(ref(RunNames.idIn(id))))
        .filter(run -> !run.getSpec().getEphemeral());
  }

  Optional<Stored> find(String id) {
    return findRun(id).flatMap(run -> Echo.of(run).map(echo -> new Stored(run, echo)));
  }

  Stored get(String id) {
    return find(id).orElseThrow(() -> notFound(id));
  }

  RunStream watch(Stored response) {
    return turns.watch(response.run.getId(), Position.getDefaultInstance());
  }

  /** Empty until the response has ended. */
  List<Item> output(Stored response, Client client) {
    var output = new Output(response.run, response.echo, Output.Listener.NONE);
    if (response.run.hasOutcome()
        && relay.await(watch(response), client, OnHangUp.GO_ON, output::accept).isEmpty()) {
      throw ProblemException.conflict("client_gone", "The client closed the connection.");
    }
    return output.items();
  }

  List<Item> input(Stored response) {
    RunRef ref = ref(response.run.getId());
    Input input = Orchestrator.repeating(() -> orchestrator.runs().getInput(ref));
    return InputListing.itemsOf(ref.getRunId(), response.echo, input);
  }

  void stop(Stored response) {
    Orchestrator.repeating(() -> orchestrator.runs().stop(ref(response.run.getId())));
  }

  /** Erases a run of any API, and returns its id. */
  String delete(String id) {
    String runId = findRun(id).orElseThrow(() -> notFound(id)).getId();
    // A repeat of a call that got through finds nothing left.
    unlessMissing(() -> orchestrator.runs().deleteRun(ref(runId)));
    return runId;
  }

  private static ProblemException notFound(String id) {
    return ProblemException.notFound(
        "response_not_found", "There is no stored response '%s'.".formatted(id));
  }

  private RunRef ref(String runId) {
    return RunRef.newBuilder().setCaller(signedIn.caller()).setRunId(runId).build();
  }

  private static <T> Optional<T> unlessMissing(Supplier<T> call) {
    try {
      return Optional.of(Orchestrator.repeating(call));
    } catch (RuntimeException failure) {
      if (ProblemException.problemOf(failure)
          .filter(problem -> problem.getKind() == Problem.Kind.NOT_FOUND)
          .isPresent()) {
        return Optional.empty();
      }
      throw failure;
    }
  }
}
