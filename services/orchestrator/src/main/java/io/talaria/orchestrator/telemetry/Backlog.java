package io.talaria.orchestrator.telemetry;

import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.talaria.common.chores.Chore;
import io.talaria.common.db.Sql;
import io.talaria.common.telemetry.LabelCap;
import io.talaria.common.telemetry.Meters;
import io.talaria.orchestrator.workers.WorkerConfig;
import io.vertx.sqlclient.Row;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gauges of the unfinished work in Postgres. Every replica of the default pool reports all of it,
 * so a pool that has no workers still shows its queue.
 */
@Singleton
final class Backlog {
  private static final List<String> STATUSES = List.of("queued", "running", "parked");
  private static final String UNFINISHED =
      """
      SELECT pool, tenant, lower(status) AS status, count(*) AS runs FROM orchestrator.runs
      WHERE status IN ('QUEUED', 'RUNNING', 'PARKED') GROUP BY 1, 2, 3
      """;
  // A run that waits for its own session does not wait for the pool.
  private static final String LONGEST_WAITS =
      """
      SELECT pool, max(seconds) AS seconds FROM (
        SELECT pool, 0::float8 AS seconds FROM orchestrator.tenants
        UNION ALL
        SELECT r.pool, extract(epoch FROM now() - greatest(r.updated_at, s.last_active))::float8
        FROM orchestrator.runs r
        JOIN orchestrator.sessions s
          ON (s.tenant, s.user_id, s.id) = (r.tenant, r.user_id, r.session_id)
        WHERE r.status = 'QUEUED' AND coalesce(s.active_run_id, r.id) = r.id
      ) waits GROUP BY pool
      """;

  private final MultiGauge poolRuns = Meters.table("pool.runs", "Unfinished runs, by pool");
  private final MultiGauge tenantRuns = Meters.table("tenant.runs", "Unfinished runs, by tenant");
  private final MultiGauge longestWait =
      Meters.table(
          "pool.longest.wait.seconds",
          "How long the oldest run that a worker could claim has waited");
  private final MultiGauge outbox =
      Meters.table("outbox.events", "Events that Kafka has not taken yet");
  private final LabelCap pools = new LabelCap(200);
  private final Chore chore =
      new Chore("Counting unfinished runs", Duration.ofSeconds(5), this::count);
  private final Sql sql;

  Backlog(Sql sql) {
    this.sql = sql;
  }

  void start(@Observes StartupEvent event, WorkerConfig config) {
    if (config.pool().equals(WorkerConfig.DEFAULT_POOL)) {
      chore.start();
    }
  }

  void stop(@Observes ShutdownEvent event) {
    chore.stop();
  }

  private void count() {
    var waits = new HashMap<Tags, Double>();
    var byPool = new HashMap<Tags, Double>();
    var byTenant = new HashMap<Tags, Double>();
    for (Row row : sql.rows(LONGEST_WAITS)) {
      Tags pool = Tags.of("pool", pools.admit(row.getString("pool")));
      waits.merge(pool, row.getDouble("seconds"), Math::max);
      STATUSES.forEach(status -> byPool.put(pool.and("status", status), 0.0));
    }
    for (Row row : sql.rows(UNFINISHED)) {
      Tags status = Tags.of("status", row.getString("status"));
      double runs = row.getDouble("runs");
      byPool.merge(status.and("pool", pools.admit(row.getString("pool"))), runs, Double::sum);
      byTenant.merge(
          status.and("tenant", LabelCap.TENANTS.admit(row.getString("tenant"))), runs, Double::sum);
    }
    double events = sql.row("SELECT count(*) FROM orchestrator.outbox").orElseThrow().getDouble(0);
    show(longestWait, waits);
    show(poolRuns, byPool);
    show(tenantRuns, byTenant);
    show(outbox, Map.of(Tags.empty(), events));
  }

  private static void show(MultiGauge gauge, Map<Tags, Double> values) {
    gauge.register(
        values.entrySet().stream()
            .<MultiGauge.Row<?>>map(entry -> MultiGauge.Row.of(entry.getKey(), entry.getValue()))
            .toList(),
        true);
  }
}
