package io.talaria.gateway.tenants;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.common.callers.Capability;
import io.talaria.gateway.audit.AuditLog;
import io.talaria.gateway.http.Bodies;
import io.talaria.gateway.http.Deleted;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.http.Json;
import io.talaria.gateway.http.Page;
import io.talaria.gateway.http.Paging;
import io.talaria.gateway.signin.Admins;
import io.talaria.gateway.tenants.Keys.KeyRecord;
import io.talaria.proto.Caller;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.io.InputStream;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

@Path("/api/keys")
@RunOnVirtualThread
public class KeysResource {
  private static final int MAX_CAPABILITIES = 50;

  private final Admins admins;
  private final Keys keys;
  private final AuditLog audit;

  KeysResource(Admins admins, Keys keys, AuditLog audit) {
    this.admins = admins;
    this.keys = keys;
    this.audit = audit;
  }

  @GET
  public Page<KeyRecord> listKeys(
      @RestQuery @Nullable String tenant,
      @RestQuery @Nullable String user,
      @RestQuery @Nullable String limit,
      @RestQuery @Nullable String after) {
    return keys.list(admins.of(tenant), user, Paging.of(limit, after));
  }

  @GET
  @Path("{id}")
  public KeyRecord getKey(String id) {
    return keys.get(admins.of(null), id);
  }

  @POST
  @ResponseStatus(201)
  public KeyRecord createKey(@RestQuery @Nullable String tenant, InputStream bytes) {
    Field body = Bodies.json(bytes);
    Caller admin = admins.of(body.get("tenant").optional(Field::text).orElse(tenant));
    String user = Labels.userName(body.only("tenant", "user", "capabilities", "name").get("user"));
    String name = Labels.orEmpty(body.get("name"));
    Set<Capability> capabilities =
        body.get("capabilities")
            .optional(KeysResource::capabilities)
            .orElse(Set.of(Capability.CHAT));
    String id = Keys.newId();
    return audit.recording(
        admin,
        "key.create",
        id,
        details(user, capabilities),
        () -> keys.create(admin, id, user, name, capabilities));
  }

  @PATCH
  @Path("{id}")
  public KeyRecord updateKey(String id, InputStream bytes) {
    KeyRecord key = getKey(id);
    Caller admin = admins.of(key.tenant());
    Field body = Bodies.json(bytes).only("name", "capabilities");
    String name = Labels.change(body.get("name"));
    Field granted = body.get("capabilities");
    Set<Capability> capabilities = granted.json().isMissingNode() ? null : capabilities(granted);
    return audit.recording(
        admin,
        "key.update",
        id,
        details(key.user(), capabilities),
        () -> keys.update(admin, key, name, capabilities));
  }

  @DELETE
  @Path("{id}")
  public Deleted revokeKey(String id) {
    KeyRecord key = getKey(id);
    Caller admin = admins.of(key.tenant());
    return audit.recording(
        admin,
        "key.revoke",
        id,
        details(key.user(), null),
        () -> {
          keys.revoke(admin, key);
          return Deleted.of("key", id);
        });
  }

  private static Set<Capability> capabilities(Field list) {
    if (!list.isPresent()) {
      throw list.mustBe("an array");
    }
    String[] ids = Arrays.stream(Capability.values()).map(Capability::id).toArray(String[]::new);
    var capabilities = EnumSet.noneOf(Capability.class);
    for (Field item : list.items(MAX_CAPABILITIES)) {
      capabilities.add(Capability.withId(item.oneOf(ids)).orElseThrow());
    }
    return capabilities;
  }

  private static JsonNode details(String user, @Nullable Set<Capability> capabilities) {
    var details = Json.MAPPER.createObjectNode().put("user", user);
    if (capabilities != null) {
      capabilities.stream().map(Capability::id).forEach(details.putArray("capabilities")::add);
    }
    return details;
  }
}
