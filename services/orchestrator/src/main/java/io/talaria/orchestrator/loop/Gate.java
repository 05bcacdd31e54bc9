package io.talaria.orchestrator.loop;

import io.talaria.orchestrator.history.OpenReply;
import io.talaria.proto.IndexedCall;
import io.talaria.proto.Question;
import io.talaria.proto.Step;

/** Decides whether a call may run. */
public interface Gate {
  String AFTER_DENIAL = "Not run, because the user did not approve another call of this reply.";

  Verdict check(OpenReply reply, IndexedCall call);

  sealed interface Verdict {}

  record Run() implements Verdict {}

  /** The call gets this result and does not run. */
  record Settle(Step result) implements Verdict {}

  record Ask(Question question) implements Verdict {}
}
