package io.talaria.orchestrator.tenants;

import io.talaria.common.callers.Capability;
import io.talaria.common.db.Sql;
import io.talaria.proto.ListApprovalsRequest;
import io.talaria.proto.ListApprovalsResponse;
import io.talaria.proto.LoggedApproval;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Reads a tenant's answers to approvals, for its audit log. */
@Singleton
final class ApprovalLog {
  private final Sql sql;

  ApprovalLog(Sql sql) {
    this.sql = sql;
  }

  ListApprovalsResponse list(ListApprovalsRequest request) {
    Capability.ADMIN.require(request.getCaller());
    var response = ListApprovalsResponse.newBuilder();
    sql.rows(
            """
            SELECT * FROM orchestrator.approval_log WHERE tenant = $1 AND id < $2
            ORDER BY id DESC LIMIT $3
            """,
            request.getCaller().getTenant(),
            request.getBeforeId(),
            request.getLimit())
        .forEach(row -> response.addApprovals(approval(row)));
    return response.build();
  }

  private static LoggedApproval approval(Row row) {
    return LoggedApproval.newBuilder()
        .setId(row.getLong("id"))
        .setUser(row.getString("user_id"))
        .setRunId(row.getString("run_id"))
        .setAgent(row.getString("agent"))
        .setCommand(row.getString("command"))
        .setChoice(row.getString("choice"))
        .setAtMicros(
            ChronoUnit.MICROS.between(Instant.EPOCH, row.getOffsetDateTime("at").toInstant()))
        .build();
  }
}
