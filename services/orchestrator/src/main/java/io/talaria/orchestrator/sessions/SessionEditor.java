package io.talaria.orchestrator.sessions;

import io.talaria.common.callers.Capability;
import io.talaria.common.db.Sql;
import io.talaria.orchestrator.agents.AgentProfiles;
import io.talaria.orchestrator.history.History;
import io.talaria.orchestrator.prompts.ModelCatalogue;
import io.talaria.orchestrator.runs.RunIds;
import io.talaria.orchestrator.runs.RunReader;
import io.talaria.orchestrator.runs.StoredRun;
import io.talaria.proto.Caller;
import io.talaria.proto.CreateSessionRequest;
import io.talaria.proto.ForkSessionRequest;
import io.talaria.proto.Session;
import io.talaria.proto.SessionSettings;
import io.talaria.proto.UpdateSessionRequest;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Creates, changes and forks sessions. */
@Singleton
public final class SessionEditor {
  private final Sql sql;
  private final SessionReader sessions;
  private final RunReader runs;
  private final AgentProfiles profiles;
  private final ModelCatalogue models;

  SessionEditor(
      Sql sql,
      SessionReader sessions,
      RunReader runs,
      AgentProfiles profiles,
      ModelCatalogue models) {
    this.sql = sql;
    this.sessions = sessions;
    this.runs = runs;
    this.profiles = profiles;
    this.models = models;
  }

  public Session create(CreateSessionRequest request) {
    Caller caller = request.getCaller();
    Capability.CHAT.require(caller);
    String id = SessionIds.chosenOrRandom(request.getId());
    String agent = profiles.load(caller, request.getAgent()).name();
    String source = SessionTexts.line("source", request.getSource());
    checkModel(caller, request.getSettings());
    sql.inTransaction(
        tx -> LockedSession.create(tx, caller, id, agent, source).apply(request.getSettings()));
    return sessions.get(caller, id);
  }

  public Session update(UpdateSessionRequest request) {
    Caller caller = request.getCaller();
    checkModel(caller, request.getSettings());
    sql.inTransaction(
        tx -> LockedSession.existing(tx, caller, request.getId()).apply(request.getSettings()));
    return sessions.get(caller, request.getId());
  }

  public Session fork(ForkSessionRequest request) {
    Caller caller = request.getCaller();
    Session source = sessions.get(caller, request.getId());
    String id = SessionIds.chosenOrRandom(request.getNewId());
    String head = forkPoint(caller, source, request.getRunId());
    sql.inTransaction(
        tx ->
            LockedSession.existing(tx, caller, source.getId())
                .apply(SessionSettings.newBuilder().setEndReason("branched").build())
                .fork(id, head, false)
                .apply(request.getSettings()));
    return sessions.get(caller, id);
  }

  private @Nullable String forkPoint(Caller caller, Session source, String wanted) {
    String id = wanted.isEmpty() ? source.getHeadRunId() : wanted;
    if (!wanted.isEmpty()) {
      List<History.Entry> history = runs.chain(caller, source.getHeadRunId(), true).entries();
      if (history.stream().noneMatch(entry -> entry.runId().equals(wanted))) {
        throw RunIds.notFound(wanted);
      }
    }
    if (!id.isEmpty()) {
      id =
          runs.find(caller, id)
              .filter(run -> !run.hasEnded())
              .map(StoredRun::run)
              .map(underWay -> underWay.getParentId())
              .orElse(id);
    }
    return id.isEmpty() ? null : id;
  }

  private void checkModel(Caller caller, SessionSettings settings) {
    if (!settings.getModel().isEmpty()) {
      models.describe(caller, SessionTexts.line("model", settings.getModel()));
    }
  }
}
