package io.talaria.orchestrator.admission;

import com.google.protobuf.ByteString;
import io.talaria.common.db.Sql;
import io.talaria.orchestrator.agents.AgentProfile;
import io.talaria.orchestrator.history.Messages;
import io.talaria.orchestrator.runs.NewRun;
import io.talaria.orchestrator.sessions.LockedSession;
import io.talaria.proto.Message;
import io.talaria.proto.StartRequest;
import io.talaria.proto.Step;
import java.util.List;

/**
 * All that is settled about a run before its session is locked.
 *
 * @param transcriptDigest of the client's transcript with its input; empty if it keeps none
 */
record Plan(
    StartRequest request,
    Continuation from,
    AgentProfile agent,
    ByteString transcriptDigest,
    Step first) {

  Plan after(String parent, Step otherFirst) {
    var there = new Continuation(from.sessionId(), NewRun.Fixed.after(parent), from.fork(), "", "");
    return new Plan(request, there, agent, transcriptDigest, otherFirst);
  }

  Plan startingWith(Step otherFirst) {
    return new Plan(request, from, agent, transcriptDigest, otherFirst);
  }

  /** The first of the messages is the preview of a session that has none. */
  LockedSession openSession(Sql transaction, List<Message> messages) {
    return LockedSession.open(
        transaction,
        request.getCaller(),
        from.sessionId(),
        agent.name(),
        request.getSpec(),
        messages.isEmpty() ? "" : Messages.text(messages.getFirst()));
  }
}
