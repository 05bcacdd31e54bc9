package io.talaria.orchestrator.tenants;

import io.talaria.common.callers.Capability;
import io.talaria.common.db.Sql;
import io.talaria.common.problems.ProblemException;
import io.talaria.orchestrator.agents.AgentProfiles;
import io.talaria.proto.Caller;
import io.talaria.proto.GetTenantSettingsRequest;
import io.talaria.proto.GetTenantSettingsResponse;
import io.talaria.proto.SaveTenantRequest;
import io.talaria.proto.TenantSettings;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.Objects;

/** Sets tenants up, and keeps their pools and run limits. */
@Singleton
final class Provisioning {
  private final Sql sql;

  Provisioning(Sql sql) {
    this.sql = sql;
  }

  TenantSettings create(SaveTenantRequest request) {
    Capability.OPERATOR.require(request.getCaller());
    sql.update(
        """
        WITH tenant AS (
          INSERT INTO orchestrator.tenants (tenant) VALUES ($1)
          ON CONFLICT (tenant) DO UPDATE SET pool = DEFAULT, max_concurrent_runs = DEFAULT)
        INSERT INTO orchestrator.agents (tenant, name, user_id, config) VALUES ($1, $2, '', '{}')
        ON CONFLICT DO NOTHING
        """,
        request.getCaller().getTenant(),
        AgentProfiles.DEFAULT_AGENT);
    return update(request);
  }

  TenantSettings update(SaveTenantRequest request) {
    Capability.OPERATOR.require(request.getCaller());
    String tenant = request.getCaller().getTenant();
    // Without the move, a run would wait for good in a pool that no worker serves.
    return sql.row(
            """
            WITH moved AS (
              UPDATE orchestrator.runs SET pool = $2
              WHERE tenant = $1 AND status IN ('QUEUED', 'PARKED') AND pool <> $2)
            UPDATE orchestrator.tenants SET
              pool = coalesce($2, pool),
              max_concurrent_runs = nullif(coalesce($3, max_concurrent_runs), 0)
            WHERE tenant = $1 RETURNING *
            """,
            tenant,
            request.hasPool() ? request.getPool() : null,
            request.hasMaxConcurrentRuns() ? request.getMaxConcurrentRuns() : null)
        .map(Provisioning::settingsIn)
        .orElseThrow(
            () ->
                ProblemException.notFound(
                    "tenant_not_found", "There is no tenant '%s'.".formatted(tenant)));
  }

  GetTenantSettingsResponse settings(GetTenantSettingsRequest request) {
    Caller caller = request.getCaller();
    Capability.ADMIN.require(caller);
    var response = GetTenantSettingsResponse.newBuilder();
    sql.rows(
            "SELECT * FROM orchestrator.tenants WHERE tenant = ANY($1) AND ($2 OR tenant = $3)",
            request.getTenantsList().toArray(String[]::new),
            Capability.OPERATOR.heldBy(caller),
            caller.getTenant())
        .forEach(row -> response.putSettings(row.getString("tenant"), settingsIn(row)));
    return response.build();
  }

  private static TenantSettings settingsIn(Row row) {
    return TenantSettings.newBuilder()
        .setPool(row.getString("pool"))
        .setMaxConcurrentRuns(Objects.requireNonNullElse(row.getInteger("max_concurrent_runs"), 0))
        .build();
  }
}
