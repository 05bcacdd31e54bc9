package io.talaria.gateway.signin;

import io.talaria.common.callers.Capability;
import io.talaria.common.db.Sql;
import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Caller;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.UriInfo;
import org.jspecify.annotations.Nullable;

/**
 * Gives the current request's caller as an admin of the tenant that it names, or of their own if it
 * names none. Only an operator can name another, and to everyone else no other exists.
 */
@Singleton
public final class Admins {
  private final SignedIn signedIn;
  private final Sql sql;
  private final UriInfo uri;

  Admins(SignedIn signedIn, Sql sql, UriInfo uri) {
    this.signedIn = signedIn;
    this.sql = sql;
    this.uri = uri;
  }

  public Caller of(@Nullable String tenant) {
    Caller admin = ofAnyName(tenant);
    if (!admin.getTenant().equals(signedIn.caller().getTenant())
        && sql.row("SELECT FROM gateway.tenants WHERE tenant = $1 AND status = 'active'", tenant)
            .isEmpty()) {
      throw noTenant(admin.getTenant());
    }
    return admin;
  }

  /** Also for a tenant that is not there yet, or not any more. */
  public Caller ofAnyName(@Nullable String tenant) {
    Caller caller = signedIn.caller();
    Capability.ADMIN.require(caller);
    // An empty parameter arrives as null, and a script's unset variable must not mean "my own".
    if ("".equals(uri.getQueryParameters().getFirst("tenant"))) {
      throw noTenant("");
    }
    if (tenant == null || tenant.equals(caller.getTenant())) {
      return caller;
    }
    if (!Capability.OPERATOR.heldBy(caller) || !Names.TENANT.matcher(tenant).matches()) {
      throw noTenant(tenant);
    }
    return caller.toBuilder().setTenant(tenant).setUser(Names.ofVisitor(caller)).build();
  }

  public static ProblemException noTenant(String tenant) {
    return ProblemException.notFound(
        "tenant_not_found",
        "There is no tenant '%s'. GET /api/tenants lists yours.".formatted(tenant));
  }
}
