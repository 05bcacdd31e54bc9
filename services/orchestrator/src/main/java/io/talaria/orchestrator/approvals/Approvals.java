package io.talaria.orchestrator.approvals;

import io.talaria.common.rpc.Outages;
import io.talaria.common.rpc.Peers;
import io.talaria.orchestrator.agents.AgentProfile;
import io.talaria.orchestrator.loop.Aide;
import io.talaria.orchestrator.loop.Gate;
import io.talaria.orchestrator.loop.Journal;
import io.talaria.orchestrator.runs.StoredRun;
import io.talaria.proto.DescribeSandboxRequest;
import io.talaria.proto.SandboxesGrpc;
import jakarta.inject.Singleton;
import java.time.Duration;

/** Gives each run its gate. */
@Singleton
public final class Approvals {
  private final Consents consents;
  private final SandboxesGrpc.SandboxesBlockingStub sandboxes;

  Approvals(Consents consents, Peers peers) {
    this.consents = consents;
    sandboxes = SandboxesGrpc.newBlockingStub(peers.sandboxRunner());
  }

  public Gate gate(
      StoredRun run, AgentProfile agent, Journal journal, Aide aide, Duration patience) {
    var describe =
        DescribeSandboxRequest.newBuilder().setCaller(run.caller()).setWorkspace(agent.workspace());
    var gate =
        new ApprovalGate(
            run,
            agent.config(),
            journal,
            consents,
            aide,
            () -> sandboxes.describeSandbox(describe.build()).getIsolated());
    return (reply, call) -> Outages.outlast(patience, () -> gate.check(reply, call));
  }
}
