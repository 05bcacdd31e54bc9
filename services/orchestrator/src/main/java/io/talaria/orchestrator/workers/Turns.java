package io.talaria.orchestrator.workers;

import io.talaria.common.rpc.Outages;
import io.talaria.common.rpc.Peers;
import io.talaria.orchestrator.agents.AgentProfile;
import io.talaria.orchestrator.agents.AgentProfiles;
import io.talaria.orchestrator.loop.AgentLoop;
import io.talaria.orchestrator.loop.Gate;
import io.talaria.orchestrator.loop.Model;
import io.talaria.orchestrator.prompts.ModelRequests;
import io.talaria.orchestrator.prompts.SessionPrompts;
import io.talaria.orchestrator.runs.StoredRun;
import io.talaria.proto.ModelsGrpc;
import io.talaria.proto.ToolsGrpc;
import jakarta.inject.Singleton;

/** Connects a claimed run's loop to the model and the tools. */
@Singleton
final class Turns {
  private final WorkerConfig config;
  private final AgentProfiles profiles;
  private final SessionPrompts prompts;
  private final ModelsGrpc.ModelsStub router;
  private final ToolsGrpc.ToolsBlockingStub executor;

  Turns(WorkerConfig config, AgentProfiles profiles, SessionPrompts prompts, Peers peers) {
    this.config = config;
    this.profiles = profiles;
    this.prompts = prompts;
    router = ModelsGrpc.newStub(peers.providerRouter());
    executor = ToolsGrpc.newBlockingStub(peers.toolExecutor());
  }

  AgentProfile agentOf(StoredRun run) {
    return profiles.load(run.caller(), run.run().getAgent());
  }

  RemoteToolbox toolbox(StoredRun run, AgentProfile agent) {
    return new RemoteToolbox(executor, profiles, run, agent, config.patience());
  }

  AgentLoop loop(StoredRun run, AgentProfile agent, RunJournal journal, RemoteToolbox toolbox) {
    SessionPrompts.Stored prompt =
        Outages.outlast(
            config.patience(),
            () -> prompts.inheritOrWrite(run.caller(), agent, journal.promptDigest()));
    journal.usePrompt(prompt.digest());
    var requests = new ModelRequests(run.caller(), agent, run.run().getSpec(), prompt.prompt());
    var routed = new RoutedModel(router, journal, config.patience());
    Model model = options -> routed.complete(requests.next(journal.history(), options));
    Gate gate = (_, _) -> new Gate.Run();
    return new AgentLoop(
        journal, model, toolbox, gate, run.run().getSpec(), agent.config().maxTurns());
  }
}
