package io.talaria.gateway.tenants;

import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.gateway.signin.SignedIn;
import io.talaria.proto.Caller;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import java.util.List;

/** What any user may learn about themselves. */
@Path("/api/me")
@RunOnVirtualThread
public class MeResource {
  public record Me(String tenant, String user, List<String> capabilities) {}

  private final SignedIn signedIn;
  private final Export export;

  MeResource(SignedIn signedIn, Export export) {
    this.signedIn = signedIn;
    this.export = export;
  }

  @GET
  public Me getMe() {
    Caller caller = signedIn.caller();
    return new Me(caller.getTenant(), caller.getUser(), caller.getCapabilitiesList());
  }

  @GET
  @Path("export")
  public void exportMe(RoutingContext http) {
    export.send(signedIn.caller(), signedIn.caller().getUser(), http.request());
  }
}
