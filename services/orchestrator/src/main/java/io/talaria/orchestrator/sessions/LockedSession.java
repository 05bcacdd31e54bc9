package io.talaria.orchestrator.sessions;

import io.talaria.common.db.Sql;
import io.talaria.common.text.Excerpts;
import io.talaria.proto.Caller;
import io.talaria.proto.RunSpec;
import io.vertx.sqlclient.Row;
import org.jspecify.annotations.Nullable;

/** A session that a transaction has locked, so that no run of it starts or ends meanwhile. */
public final class LockedSession {
  private static final int MAX_PREVIEW = 120;

  private final Sql transaction;
  private final Caller caller;
  private final Row row;

  private LockedSession(Sql transaction, Caller caller, Row row) {
    this.transaction = transaction;
    this.caller = caller;
    this.row = row;
  }

  /** Creates the session if need be. A session that had ended is open again. */
  public static LockedSession open(
      Sql transaction, Caller caller, String id, String agent, RunSpec spec, String firstWords) {
    Row row =
        transaction
            .row(
                """
                INSERT INTO orchestrator.sessions AS s
                  (tenant, user_id, id, agent, source, hidden, preview)
                VALUES ($1, $2, $3, $4, $5, $6, $7)
                ON CONFLICT (tenant, user_id, id) DO UPDATE SET
                  agent = $4, last_active = now(), ended_at = NULL, end_reason = NULL,
                  preview = coalesce(nullif(s.preview, ''), $7)
                RETURNING *
                """,
                caller.getTenant(),
                caller.getUser(),
                id,
                agent,
                spec.getSource(),
                spec.getEphemeral(),
                spec.getEphemeral() ? "" : Excerpts.oneLine(firstWords, MAX_PREVIEW))
            .orElseThrow();
    return new LockedSession(transaction, caller, row);
  }

  /** A new session with this one's settings, whose history ends at the given run. */
  public LockedSession fork(String newId, @Nullable String headRunId, boolean hidden) {
    Row fork =
        transaction
            .row(
                """
                INSERT INTO orchestrator.sessions (
                  tenant, user_id, id, head_run_id, parent_session_id, hidden,
                  agent, source, preview, model, system_prompt, personality)
                SELECT tenant, user_id, $4, $5, id, $6,
                  agent, source, preview, model, system_prompt, personality
                FROM orchestrator.sessions WHERE (tenant, user_id, id) = ($1, $2, $3)
                RETURNING *
                """,
                caller.getTenant(),
                caller.getUser(),
                id(),
                newId,
                headRunId,
                hidden)
            .orElseThrow();
    return new LockedSession(transaction, caller, fork);
  }

  public String id() {
    return row.getString("id");
  }

  public @Nullable String head() {
    return row.getString("head_run_id");
  }

  /** Whether nothing was ever said in it. */
  public boolean isNew() {
    return head() == null && row.getString("last_accepted_run_id") == null;
  }

  public boolean isIdle() {
    return row.getString("active_run_id") == null
        && (row.getString("last_accepted_run_id") == null
            || transaction
                .row(
                    """
                    SELECT FROM orchestrator.runs
                    WHERE (tenant, user_id, session_id) = ($1, $2, $3) AND status = 'QUEUED' LIMIT 1
                    """,
                    caller.getTenant(),
                    caller.getUser(),
                    id())
                .isEmpty());
  }

  public String model() {
    return row.getString("model");
  }

  public String systemPrompt() {
    return row.getString("system_prompt");
  }

  public String personality() {
    return row.getString("personality");
  }
}
