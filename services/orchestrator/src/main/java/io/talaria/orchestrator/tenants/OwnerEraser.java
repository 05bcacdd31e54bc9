package io.talaria.orchestrator.tenants;

import io.talaria.common.callers.Capability;
import io.talaria.common.db.Sql;
import io.talaria.common.problems.ProblemException;
import io.talaria.common.rpc.Outages;
import io.talaria.orchestrator.events.LiveEvents;
import io.talaria.orchestrator.workers.RunControl;
import io.talaria.proto.Caller;
import io.talaria.proto.Problem;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Deletes a user's or a tenant's rows, once their runs have ended and can write no more. */
@Singleton
final class OwnerEraser {
  // Longer than it takes to take a run over from a worker that died.
  private static final Duration TIME_TO_STOP = Duration.ofSeconds(45);
  private static final int RUNS_AT_A_TIME = 200;

  /** Runs go before these, in batches, and take their steps along. */
  private static final List<String> TABLES =
      List.of("sessions", "prompts", "context_files", "grants", "outbox");

  /** Whose rows: a condition, and its parameters. */
  private record Scope(String where, List<String> parameters) {
    Object[] values() {
      return parameters.toArray();
    }
  }

  private final Sql sql;
  private final RunControl control;
  private final LiveEvents live;

  OwnerEraser(Sql sql, RunControl control, LiveEvents live) {
    this.sql = sql;
    this.control = control;
    this.live = live;
  }

  void eraseUser(Caller user) {
    var scope =
        new Scope("tenant = $1 AND user_id = $2", List.of(user.getTenant(), user.getUser()));
    erase(scope);
    // The agents that they saved and the fact of their approvals stay, without their name.
    sql.update("UPDATE orchestrator.agents SET user_id = '' WHERE " + scope.where, scope.values());
    sql.update(
        "UPDATE orchestrator.approval_log SET user_id = '', command = '' WHERE " + scope.where,
        scope.values());
    sql.update(
        "UPDATE orchestrator.tenants SET erased_at = clock_timestamp() WHERE tenant = $1",
        user.getTenant());
  }

  void eraseTenant(Caller operator) {
    Capability.OPERATOR.require(operator);
    var scope = new Scope("tenant = $1", List.of(operator.getTenant()));
    // Stopping a command needs its agent. Once the agents have gone, no run can be accepted.
    stopRuns(scope);
    sql.update("DELETE FROM orchestrator.tenants WHERE tenant = $1", operator.getTenant());
    erase(scope);
    sql.update("DELETE FROM orchestrator.approval_log WHERE " + scope.where, scope.values());
  }

  private void erase(Scope scope) {
    do {
      stopRuns(scope);
    } while (deleteSomeRuns(scope));
    for (String table : TABLES) {
      sql.update("DELETE FROM orchestrator." + table + " WHERE " + scope.where, scope.values());
    }
  }

  private void stopRuns(Scope scope) {
    Instant giveUpAt = Instant.now().plus(TIME_TO_STOP);
    // The newest first, so that no queued run starts when the one before it stops.
    String unfinished =
        """
        SELECT id, tenant, user_id, stop_requested AND status = 'RUNNING' AS stopping
        FROM orchestrator.runs
        WHERE %s AND status IN ('QUEUED', 'RUNNING', 'PARKED') ORDER BY seq DESC
        """
            .formatted(scope.where);
    List<Row> runs = sql.rows(unfinished, scope.values());
    while (!runs.isEmpty()) {
      if (Instant.now().isAfter(giveUpAt)) {
        throw new ProblemException(
            Problem.Kind.UNAVAILABLE,
            "runs_not_stopped",
            "%d runs have not stopped yet.".formatted(runs.size()));
      }
      for (Row run : runs) {
        if (!run.getBoolean("stopping")) {
          control.stop(ownerOf(run), run.getString("id"));
        }
      }
      Outages.pause();
      runs = sql.rows(unfinished, scope.values());
    }
  }

  /** Returns whether there were any. */
  private boolean deleteSomeRuns(Scope scope) {
    // Drafts expire within an hour, so only a recent run can have left one.
    List<Row> runs =
        sql.rows(
            """
            SELECT id, updated_at > now() - interval '2 hours' AS recent,
              (SELECT count(*) FROM orchestrator.steps WHERE run_id = runs.id)::int AS steps
            FROM orchestrator.runs WHERE %s LIMIT %d
            """
                .formatted(scope.where, RUNS_AT_A_TIME),
            scope.values());
    for (Row run : runs) {
      if (run.getBoolean("recent")
          && !live.eraseDrafts(run.getString("id"), run.getInteger("steps"))) {
        throw new ProblemException(
            Problem.Kind.UNAVAILABLE,
            "redis_unavailable",
            "Redis, which may hold recent replies, is not answering.");
      }
    }
    Object ids = runs.stream().map(run -> run.getString("id")).toArray(String[]::new);
    sql.update(
        """
        DELETE FROM orchestrator.runs
        WHERE id = ANY($1) AND status NOT IN ('QUEUED', 'RUNNING', 'PARKED')
        """,
        ids);
    return !runs.isEmpty();
  }

  private static Caller ownerOf(Row run) {
    return Caller.newBuilder()
        .setTenant(run.getString("tenant"))
        .setUser(run.getString("user_id"))
        .build();
  }
}
