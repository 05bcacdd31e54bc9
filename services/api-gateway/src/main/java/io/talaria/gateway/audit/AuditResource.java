package io.talaria.gateway.audit;

import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.gateway.http.Page;
import io.talaria.gateway.http.Paging;
import io.talaria.gateway.signin.Admins;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

@Path("/api/audit")
@RunOnVirtualThread
public class AuditResource {
  private final Admins admins;
  private final AuditReader reader;

  AuditResource(Admins admins, AuditReader reader) {
    this.admins = admins;
    this.reader = reader;
  }

  @GET
  public Page<AuditEntry> listAuditEntries(
      @RestQuery @Nullable String tenant,
      @RestQuery @Nullable String limit,
      @RestQuery @Nullable String after) {
    return reader.read(admins.ofAnyName(tenant), Paging.of(limit, after));
  }
}
