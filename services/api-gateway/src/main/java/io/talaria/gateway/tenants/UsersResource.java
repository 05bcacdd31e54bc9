package io.talaria.gateway.tenants;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.common.problems.ProblemException;
import io.talaria.gateway.audit.AuditLog;
import io.talaria.gateway.http.Bodies;
import io.talaria.gateway.http.Deleted;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.http.Json;
import io.talaria.gateway.http.Page;
import io.talaria.gateway.http.Paging;
import io.talaria.gateway.signin.Admins;
import io.talaria.gateway.tenants.Users.User;
import io.talaria.proto.Caller;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.io.InputStream;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

@Path("/api/users")
@RunOnVirtualThread
public class UsersResource {
  private final Admins admins;
  private final Users users;
  private final Export export;
  private final Erasure erasure;
  private final AuditLog audit;

  UsersResource(Admins admins, Users users, Export export, Erasure erasure, AuditLog audit) {
    this.admins = admins;
    this.users = users;
    this.export = export;
    this.erasure = erasure;
    this.audit = audit;
  }

  @GET
  public Page<User> listUsers(
      @RestQuery @Nullable String tenant,
      @RestQuery @Nullable String limit,
      @RestQuery @Nullable String after) {
    return users.list(admins.of(tenant), Paging.of(limit, after));
  }

  @GET
  @Path("{user}")
  public User getUser(String user, @RestQuery @Nullable String tenant) {
    return users.get(admins.of(tenant), user);
  }

  @POST
  @ResponseStatus(201)
  public User createUser(@RestQuery @Nullable String tenant, InputStream bytes) {
    Field body = Bodies.json(bytes);
    Caller admin = admins.of(body.get("tenant").optional(Field::text).orElse(tenant));
    String id = Labels.userName(body.only("tenant", "id", "display_name").get("id"));
    String displayName = Labels.orEmpty(body.get("display_name"));
    return audit.recording(
        admin,
        "user.create",
        id,
        () -> users.create(admin, id, displayName).orElseThrow(() -> exists(id)));
  }

  @PATCH
  @Path("{user}")
  public User updateUser(String user, @RestQuery @Nullable String tenant, InputStream bytes) {
    Caller admin = admins.of(tenant);
    Field body = Bodies.json(bytes).only("display_name", "status");
    String displayName = Labels.change(body.get("display_name"));
    String status = body.get("status").optional(it -> it.oneOf("active", "disabled")).orElse(null);
    ObjectNode details =
        Json.MAPPER.createObjectNode().put("status", status).put("renamed", displayName != null);
    return audit.recording(
        admin, "user.update", user, details, () -> users.update(admin, user, displayName, status));
  }

  @DELETE
  @Path("{user}")
  public Deleted eraseUser(String user, @RestQuery @Nullable String tenant) {
    Caller admin = admins.of(tenant);
    return audit.recording(
        admin,
        "user.erase",
        user,
        () -> {
          erasure.eraseUser(admin, user);
          return Deleted.of("user", user);
        });
  }

  @GET
  @Path("{user}/export")
  public void exportUser(String user, @RestQuery @Nullable String tenant, RoutingContext http) {
    export.send(admins.of(tenant), user, http.request());
  }

  private static ProblemException exists(String id) {
    return ProblemException.conflict(
        "user_exists", "There is already a user '%s'. Change it with PATCH.".formatted(id));
  }
}
