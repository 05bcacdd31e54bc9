package io.talaria.orchestrator.tenants;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageOrBuilder;
import com.google.protobuf.util.JsonFormat;
import io.talaria.common.db.Protos;
import io.talaria.common.db.Sql;
import io.talaria.orchestrator.runs.RunReader;
import io.talaria.proto.Caller;
import io.talaria.proto.ExportedRecord;
import io.talaria.proto.ExportedRun;
import io.talaria.proto.Step;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;

/** Reads out a user's rows a page at a time, so that no size of history fills the memory. */
@Singleton
final class Exporter {
  private static final int PAGE = 500;
  private static final JsonFormat.Printer JSON =
      JsonFormat.printer().preservingProtoFieldNames().omittingInsignificantWhitespace();

  private final Sql sql;
  private final RunReader runs;

  Exporter(Sql sql, RunReader runs) {
    this.sql = sql;
    this.runs = runs;
  }

  void export(Caller user, Consumer<ExportedRecord> out) {
    exportTable(user, "sessions", "", out);
    exportRuns(user, out);
    exportTable(user, "approval_log", 0L, out);
    sql.rows(
            "SELECT to_json(g)::text FROM orchestrator.grants g WHERE tenant = $1 AND user_id = $2",
            user.getTenant(),
            user.getUser())
        .forEach(grant -> out.accept(record("grants", grant.getString(0))));
  }

  private void exportTable(
      Caller user, String table, Object beforeFirstId, Consumer<ExportedRecord> out) {
    String query =
        """
        SELECT id, to_json(t)::text AS json FROM orchestrator.%s t
        WHERE tenant = $1 AND user_id = $2 AND id > $3 ORDER BY id LIMIT $4
        """
            .formatted(table);
    Object after = beforeFirstId;
    List<Row> page;
    do {
      page = sql.rows(query, user.getTenant(), user.getUser(), after, PAGE);
      for (Row row : page) {
        out.accept(record(table, row.getString("json")));
        after = row.getValue("id");
      }
    } while (page.size() == PAGE);
  }

  private void exportRuns(Caller user, Consumer<ExportedRecord> out) {
    String afterSession = "";
    long afterSeq = 0;
    List<Row> page;
    do {
      page =
          sql.rows(
              """
              SELECT id, session_id, seq FROM orchestrator.runs
              WHERE tenant = $1 AND user_id = $2 AND (session_id, seq) > ($3, $4) AND NOT deleted
              ORDER BY session_id, seq LIMIT $5
              """,
              user.getTenant(),
              user.getUser(),
              afterSession,
              afterSeq,
              PAGE);
      for (Row row : page) {
        runs.find(user, row.getString("id"))
            .map(
                run ->
                    ExportedRun.newBuilder().setRun(run.run()).addAllSteps(steps(user, run.id())))
            .ifPresent(run -> out.accept(record("runs", print(run))));
        afterSession = row.getString("session_id");
        afterSeq = row.getLong("seq");
      }
    } while (page.size() == PAGE);
  }

  private List<Step> steps(Caller user, String runId) {
    return sql
        .rows(
            """
            SELECT body FROM orchestrator.steps
            WHERE tenant = $1 AND user_id = $2 AND run_id = $3 ORDER BY index
            """,
            user.getTenant(),
            user.getUser(),
            runId)
        .stream()
        .map(row -> Protos.column(row, "body", Step.parser()))
        .toList();
  }

  private static ExportedRecord record(String kind, String json) {
    return ExportedRecord.newBuilder().setKind(kind).setJson(json).build();
  }

  private static String print(MessageOrBuilder message) {
    try {
      return JSON.print(message);
    } catch (InvalidProtocolBufferException e) {
      throw new UncheckedIOException(e);
    }
  }
}
