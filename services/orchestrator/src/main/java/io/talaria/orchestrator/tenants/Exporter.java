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
    exportSessions(user, out);
    exportRuns(user, out);
  }

  private void exportSessions(Caller user, Consumer<ExportedRecord> out) {
    String after = "";
    List<Row> page;
    do {
      page =
          sql.rows(
              """
              SELECT id, to_json(s)::text AS json FROM orchestrator.sessions s
              WHERE tenant = $1 AND user_id = $2 AND id > $3 ORDER BY id LIMIT $4
              """,
              user.getTenant(),
              user.getUser(),
              after,
              PAGE);
      for (Row session : page) {
        out.accept(record("sessions", session.getString("json")));
        after = session.getString("id");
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
