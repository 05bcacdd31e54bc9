package io.talaria.gateway.audit;

import io.talaria.common.callers.Capability;
import io.talaria.common.db.Sql;
import io.talaria.gateway.http.Json;
import io.talaria.gateway.http.Page;
import io.talaria.gateway.http.Paging;
import io.talaria.gateway.turns.Orchestrator;
import io.talaria.gateway.turns.RunNames;
import io.talaria.proto.Caller;
import io.talaria.proto.ListApprovalsRequest;
import io.talaria.proto.LoggedApproval;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Merges the gateway's actions with the orchestrator's approvals, newest first. A page's position
 * is the last id that it took from each, so paging skips and repeats nothing.
 */
@Singleton
final class AuditReader {
  private static final Pattern POSITION = Pattern.compile("(\\d{1,18})-(\\d{1,18})");
  private static final long PAST_THE_NEWEST = 999_999_999_999_999_999L;

  private record Numbered(long id, Instant at, AuditEntry entry) {}

  /** What is left to take from one of the two logs. */
  private static final class Source {
    private final Deque<Numbered> waiting;
    private long position;

    Source(long position, List<Numbered> fetched) {
      this.position = position;
      waiting = new ArrayDeque<>(fetched);
    }

    Instant nextAt() {
      return waiting.isEmpty() ? Instant.MIN : waiting.getFirst().at;
    }

    AuditEntry take() {
      position = waiting.getFirst().id;
      return waiting.removeFirst().entry;
    }
  }

  private final Sql sql;
  private final Orchestrator orchestrator;

  AuditReader(Sql sql, Orchestrator orchestrator) {
    this.sql = sql;
    this.orchestrator = orchestrator;
  }

  Page<AuditEntry> read(Caller admin, Paging paging) {
    Matcher after =
        POSITION.matcher(
            paging.after().isEmpty() ? PAST_THE_NEWEST + "-" + PAST_THE_NEWEST : paging.after());
    if (!after.matches()) {
      throw Paging.invalidAfter();
    }
    Source actions = actions(admin, Long.parseLong(after.group(1)), paging.toFetch());
    Source approvals = approvals(admin, Long.parseLong(after.group(2)), paging.toFetch());
    int fetched = actions.waiting.size() + approvals.waiting.size();
    var page = new ArrayList<AuditEntry>();
    while (page.size() < Math.min(fetched, paging.limit())) {
      page.add((actions.nextAt().isAfter(approvals.nextAt()) ? actions : approvals).take());
    }
    return Page.of(
        page, fetched > page.size() ? actions.position + "-" + approvals.position : null);
  }

  private Source actions(Caller admin, long before, int most) {
    // Only an operator sees what was done in a deleted tenant of the same name.
    List<Row> rows =
        sql.rows(
            """
            SELECT * FROM gateway.audit_log
            WHERE tenant = $1 AND id < $2
              AND ($3 OR at >= (SELECT created_at FROM gateway.tenants WHERE tenant = $1))
            ORDER BY id DESC LIMIT $4
            """,
            admin.getTenant(),
            before,
            Capability.OPERATOR.heldBy(admin),
            most);
    return new Source(before, rows.stream().map(AuditReader::action).toList());
  }

  private Source approvals(Caller admin, long before, int most) {
    var request =
        ListApprovalsRequest.newBuilder()
            .setCaller(admin)
            .setBeforeId(before)
            .setLimit(most)
            .build();
    var logged = Orchestrator.repeating(() -> orchestrator.tenants().listApprovals(request));
    return new Source(
        before, logged.getApprovalsList().stream().map(it -> approval(admin, it)).toList());
  }

  private static Numbered action(Row row) {
    long id = row.getLong("id");
    Instant at = row.getOffsetDateTime("at").toInstant();
    return new Numbered(
        id,
        at,
        new AuditEntry(
            "action_" + id,
            at.toString(),
            row.getString("tenant"),
            row.getString("actor"),
            row.getString("action"),
            row.getString("target"),
            row.getString("outcome"),
            Json.readOrMissing(row.getString("details"))));
  }

  private static Numbered approval(Caller admin, LoggedApproval logged) {
    Instant at = Instant.EPOCH.plus(logged.getAtMicros(), ChronoUnit.MICROS);
    return new Numbered(
        logged.getId(),
        at,
        new AuditEntry(
            "approval_" + logged.getId(),
            at.toString(),
            admin.getTenant(),
            logged.getUser(),
            "approval.answer",
            RunNames.of(logged.getRunId()),
            logged.getChoice(),
            Json.MAPPER
                .createObjectNode()
                .put("agent", logged.getAgent())
                .put("command", logged.getCommand())));
  }
}
