package io.talaria.gateway.tenants;

import io.talaria.common.callers.Capability;
import io.talaria.common.db.Sql;
import io.talaria.common.problems.ProblemException;
import io.talaria.gateway.http.Page;
import io.talaria.gateway.http.Paging;
import io.talaria.gateway.signin.Admins;
import io.talaria.gateway.signin.OperatorKey;
import io.talaria.gateway.turns.Orchestrator;
import io.talaria.proto.Caller;
import io.talaria.proto.GetTenantSettingsRequest;
import io.talaria.proto.SaveTenantRequest;
import io.talaria.proto.TenantSettings;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tenants. The orchestrator keeps the settings that it enforces. */
@Singleton
public final class Tenants {
  /** A null limit is the installation's default. */
  public record Tenant(
      String name,
      String status,
      String pool,
      @Nullable Integer maxConcurrentRuns,
      @Nullable Integer requestsPerMinute,
      String createdAt) {}

  /** Null leaves a setting as it is, and zero gives a limit back to the installation. */
  record Changes(
      @Nullable String pool,
      @Nullable Integer maxConcurrentRuns,
      @Nullable Integer requestsPerMinute) {}

  private final Sql sql;
  private final Orchestrator orchestrator;

  Tenants(Sql sql, Orchestrator orchestrator) {
    this.sql = sql;
    this.orchestrator = orchestrator;
  }

  Page<Tenant> list(Caller admin, Paging paging) {
    List<Row> rows =
        sql.rows(
            """
            SELECT * FROM gateway.tenants WHERE ($1 OR tenant = $2) AND tenant > $3
            ORDER BY tenant LIMIT $4
            """,
            Capability.OPERATOR.heldBy(admin),
            admin.getTenant(),
            paging.after(),
            paging.toFetch());
    return paging.page(withSettings(admin, rows), Tenant::name);
  }

  Tenant get(Caller admin) {
    Row row =
        sql.row("SELECT * FROM gateway.tenants WHERE tenant = $1", admin.getTenant())
            .orElseThrow(() -> Admins.noTenant(admin.getTenant()));
    return withSettings(admin, List.of(row)).getFirst();
  }

  /** Takes the name, also from a creation that failed halfway. */
  void reserve(Caller operator) {
    int reserved =
        sql.update(
            """
            INSERT INTO gateway.tenants AS t (tenant, status) VALUES ($1, 'creating')
            ON CONFLICT (tenant) DO UPDATE SET created_at = now() WHERE t.status = 'creating'
            """,
            operator.getTenant());
    if (reserved == 0) {
      throw exists(operator);
    }
  }

  Tenant activate(Caller operator, Changes settings) {
    TenantSettings saved =
        Orchestrator.repeating(() -> orchestrator.tenants().createTenant(save(operator, settings)));
    return sql.row(
            """
            UPDATE gateway.tenants SET status = 'active', requests_per_minute = nullif($2, 0)
            WHERE tenant = $1 AND status = 'creating' RETURNING *
            """,
            operator.getTenant(),
            settings.requestsPerMinute)
        .map(row -> tenant(row, saved))
        .orElseThrow(() -> exists(operator));
  }

  Tenant update(Caller operator, Changes changes) {
    TenantSettings saved =
        Orchestrator.repeating(() -> orchestrator.tenants().updateTenant(save(operator, changes)));
    return sql.row(
            """
            UPDATE gateway.tenants
            SET requests_per_minute = nullif(coalesce($2, requests_per_minute), 0)
            WHERE tenant = $1 RETURNING *
            """,
            operator.getTenant(),
            changes.requestsPerMinute)
        .map(row -> tenant(row, saved))
        .orElseThrow(() -> Admins.noTenant(operator.getTenant()));
  }

  /** From here on, nobody signs in to the tenant and it gains no user. */
  void close(Caller operator) {
    String tenant = operator.getTenant();
    if (tenant.equals(OperatorKey.TENANT)) {
      throw ProblemException.conflict(
          "default_tenant", "'%s' is the operator's own tenant, so it stays.".formatted(tenant));
    }
    if (sql.update("UPDATE gateway.tenants SET status = 'deleting' WHERE tenant = $1", tenant)
        == 0) {
      throw Admins.noTenant(tenant);
    }
  }

  void remove(Caller operator) {
    sql.update(
        "DELETE FROM gateway.tenants WHERE tenant = $1 AND status = 'deleting'",
        operator.getTenant());
  }

  private List<Tenant> withSettings(Caller admin, List<Row> rows) {
    var request = GetTenantSettingsRequest.newBuilder().setCaller(admin);
    rows.forEach(row -> request.addTenants(row.getString("tenant")));
    Map<String, TenantSettings> settings =
        Orchestrator.repeating(() -> orchestrator.tenants().getTenantSettings(request.build()))
            .getSettingsMap();
    var none = TenantSettings.getDefaultInstance();
    return rows.stream()
        .map(row -> tenant(row, settings.getOrDefault(row.getString("tenant"), none)))
        .toList();
  }

  private static SaveTenantRequest save(Caller operator, Changes changes) {
    var request = SaveTenantRequest.newBuilder().setCaller(operator);
    if (changes.pool != null) {
      request.setPool(changes.pool);
    }
    if (changes.maxConcurrentRuns != null) {
      request.setMaxConcurrentRuns(changes.maxConcurrentRuns);
    }
    return request.build();
  }

  private static Tenant tenant(Row row, TenantSettings settings) {
    return new Tenant(
        row.getString("tenant"),
        row.getString("status"),
        settings.getPool(),
        settings.getMaxConcurrentRuns() == 0 ? null : settings.getMaxConcurrentRuns(),
        row.getInteger("requests_per_minute"),
        row.getOffsetDateTime("created_at").toInstant().toString());
  }

  private static ProblemException exists(Caller operator) {
    return ProblemException.conflict(
        "tenant_exists",
        "There is already a tenant '%s'. Change it with PATCH.".formatted(operator.getTenant()));
  }
}
