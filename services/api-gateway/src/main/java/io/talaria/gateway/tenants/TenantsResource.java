package io.talaria.gateway.tenants;

import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.common.callers.Capability;
import io.talaria.gateway.audit.AuditLog;
import io.talaria.gateway.http.Bodies;
import io.talaria.gateway.http.Deleted;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.http.Page;
import io.talaria.gateway.http.Paging;
import io.talaria.gateway.signin.Admins;
import io.talaria.gateway.signin.Names;
import io.talaria.gateway.signin.SignedIn;
import io.talaria.gateway.tenants.Tenants.Changes;
import io.talaria.gateway.tenants.Tenants.Tenant;
import io.talaria.proto.Caller;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.io.InputStream;
import java.util.regex.Pattern;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

@Path("/api/tenants")
@RunOnVirtualThread
public class TenantsResource {
  // A pool's name is part of its Kafka topic's.
  private static final Pattern POOL = Pattern.compile("[a-z0-9][a-z0-9-]{0,62}");
  private static final int MAX_LIMIT = 10_000_000;

  private final SignedIn signedIn;
  private final Admins admins;
  private final Tenants tenants;
  private final Erasure erasure;
  private final AuditLog audit;

  TenantsResource(
      SignedIn signedIn, Admins admins, Tenants tenants, Erasure erasure, AuditLog audit) {
    this.signedIn = signedIn;
    this.admins = admins;
    this.tenants = tenants;
    this.erasure = erasure;
    this.audit = audit;
  }

  @GET
  public Page<Tenant> listTenants(
      @RestQuery @Nullable String limit, @RestQuery @Nullable String after) {
    return tenants.list(admins.of(null), Paging.of(limit, after));
  }

  @GET
  @Path("{tenant}")
  public Tenant getTenant(String tenant) {
    return tenants.get(admins.ofAnyName(tenant));
  }

  @POST
  @ResponseStatus(201)
  public Tenant createTenant(InputStream bytes) {
    Capability.OPERATOR.require(signedIn.caller());
    Field body =
        Bodies.json(bytes).only("name", "pool", "max_concurrent_runs", "requests_per_minute");
    String name =
        body.get("name")
            .matching(
                Names.TENANT,
                "1 to 64 letters, digits, '.', '_' and '-', not starting with a sign");
    Changes settings = changes(body);
    Caller operator = admins.ofAnyName(name);
    tenants.reserve(operator);
    return audit.recording(
        operator, "tenant.create", name, body.json(), () -> tenants.activate(operator, settings));
  }

  @PATCH
  @Path("{tenant}")
  public Tenant updateTenant(String tenant, InputStream bytes) {
    Capability.OPERATOR.require(signedIn.caller());
    Caller operator = admins.of(tenant);
    Field body = Bodies.json(bytes).only("pool", "max_concurrent_runs", "requests_per_minute");
    Changes changes = changes(body);
    return audit.recording(
        operator, "tenant.update", tenant, body.json(), () -> tenants.update(operator, changes));
  }

  @DELETE
  @Path("{tenant}")
  public Deleted deleteTenant(String tenant) {
    Capability.OPERATOR.require(signedIn.caller());
    Caller operator = admins.ofAnyName(tenant);
    return audit.recording(
        operator,
        "tenant.delete",
        tenant,
        () -> {
          erasure.eraseTenant(operator);
          return Deleted.of("tenant", tenant);
        });
  }

  /** As in any merge patch, null restores the default. */
  private static Changes changes(Field body) {
    Field pool = body.get("pool");
    String poolName =
        pool.optional(it -> it.matching(POOL, "1 to 63 lower-case letters, digits and '-'"))
            .orElse("default");
    return new Changes(
        pool.json().isMissingNode() ? null : poolName,
        limit(body.get("max_concurrent_runs")),
        limit(body.get("requests_per_minute")));
  }

  private static @Nullable Integer limit(Field limit) {
    if (limit.json().isMissingNode()) {
      return null;
    }
    return limit.isPresent() ? (int) limit.integer(1, MAX_LIMIT) : 0;
  }
}
