package io.talaria.orchestrator.sessions;

import io.talaria.common.db.Sql;
import io.talaria.proto.Caller;
import io.talaria.proto.ListSessionsRequest;
import io.talaria.proto.Session;
import io.talaria.proto.SessionPage;
import io.talaria.proto.SessionSettings;
import io.talaria.proto.Usage;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Reads a caller's sessions, with their totals. */
@Singleton
public final class SessionReader {
  private static final int MAX_PAGE = 200;
  private static final String WITH_TOTALS =
      """
      SELECT s.*, spent.*, (
        WITH RECURSIVE chain AS (
          SELECT parent_id, messages FROM orchestrator.runs WHERE id = s.head_run_id
          UNION ALL
          SELECT r.parent_id, r.messages FROM chain JOIN orchestrator.runs r ON r.id = chain.parent_id)
        SELECT coalesce(sum(messages), 0) FROM chain) AS messages
      FROM (SELECT * FROM orchestrator.sessions WHERE tenant = $1 AND user_id = $2 AND %s) s,
      LATERAL (
        SELECT
          coalesce(sum(input_tokens), 0) AS input_tokens,
          coalesce(sum(output_tokens), 0) AS output_tokens,
          coalesce(sum(cache_read_tokens), 0) AS cache_read_tokens,
          coalesce(sum(cache_write_tokens), 0) AS cache_write_tokens,
          coalesce(sum(reasoning_tokens), 0) AS reasoning_tokens,
          coalesce(sum(model_calls), 0) AS model_calls,
          coalesce(sum(tool_calls), 0) AS tool_calls,
          coalesce(bool_or(status IN ('QUEUED', 'RUNNING', 'PARKED')), false) AS busy
        FROM orchestrator.runs
        WHERE (tenant, user_id, session_id) = (s.tenant, s.user_id, s.id)) spent
      ORDER BY pinned DESC, last_active DESC, id
      """;
  private static final String ONE = WITH_TOTALS.formatted("id = $3");
  private static final String PAGE =
      WITH_TOTALS.formatted(
          """
          $3 IN ('', source) AND ($4 = '' OR lower(title) = lower($4))
          AND ($5 OR NOT archived) AND ($6 OR NOT hidden) AND NOT ephemeral
          ORDER BY pinned DESC, last_active DESC, id LIMIT $7 OFFSET $8
          """);

  private final Sql sql;

  SessionReader(Sql sql) {
    this.sql = sql;
  }

  public Session get(Caller caller, String id) {
    return find(caller, id).orElseThrow(() -> SessionIds.notFound(id));
  }

  public Optional<Session> find(Caller caller, String id) {
    return SessionIds.isValid(id)
        ? sql.row(ONE, caller.getTenant(), caller.getUser(), id).map(SessionReader::session)
        : Optional.empty();
  }

  public SessionPage list(ListSessionsRequest request) {
    int limit = Math.min(request.getLimit(), MAX_PAGE);
    List<Row> rows =
        sql.rows(
            PAGE,
            request.getCaller().getTenant(),
            request.getCaller().getUser(),
            request.getSource().replace('\0', '\uFFFD'),
            request.getTitle().replace('\0', '\uFFFD'),
            request.getIncludeArchived(),
            request.getIncludeHidden(),
            limit + 1L,
            (long) request.getOffset());
    return SessionPage.newBuilder()
        .addAllSessions(rows.stream().limit(limit).map(SessionReader::session).toList())
        .setHasMore(rows.size() > limit)
        .build();
  }

  private static Session session(Row row) {
    return Session.newBuilder()
        .setId(row.getString("id"))
        .setAgent(row.getString("agent"))
        .setParentSessionId(text(row, "parent_session_id"))
        .setHeadRunId(text(row, "head_run_id"))
        .setBusy(row.getBoolean("busy"))
        .setSource(row.getString("source"))
        .setPreview(row.getString("preview"))
        .setSettings(
            SessionSettings.newBuilder()
                .setTitle(text(row, "title"))
                .setModel(row.getString("model"))
                .setSystemPrompt(row.getString("system_prompt"))
                .setPersonality(row.getString("personality"))
                .setEndReason(text(row, "end_reason"))
                .setPinned(row.getBoolean("pinned"))
                .setArchived(row.getBoolean("archived"))
                .setHidden(row.getBoolean("hidden"))
                .setUnread(row.getBoolean("unread")))
        .setStartedAtMillis(millis(row, "started_at"))
        .setLastActiveMillis(millis(row, "last_active"))
        .setEndedAtMillis(millis(row, "ended_at"))
        .setMessages(row.getInteger("messages"))
        .setUsage(
            Usage.newBuilder()
                .setInputTokens(row.getLong("input_tokens"))
                .setOutputTokens(row.getLong("output_tokens"))
                .setCacheReadTokens(row.getLong("cache_read_tokens"))
                .setCacheWriteTokens(row.getLong("cache_write_tokens"))
                .setReasoningTokens(row.getLong("reasoning_tokens")))
        .setModelCalls(row.getInteger("model_calls"))
        .setToolCalls(row.getInteger("tool_calls"))
        .build();
  }

  private static String text(Row row, String column) {
    return Objects.requireNonNullElse(row.getString(column), "");
  }

  private static long millis(Row row, String column) {
    OffsetDateTime time = row.getOffsetDateTime(column);
    return time == null ? 0 : time.toInstant().toEpochMilli();
  }
}
