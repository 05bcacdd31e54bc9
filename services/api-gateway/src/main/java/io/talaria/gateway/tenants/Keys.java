package io.talaria.gateway.tenants;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.talaria.common.callers.Capability;
import io.talaria.common.db.Sql;
import io.talaria.common.problems.ProblemException;
import io.talaria.gateway.http.Page;
import io.talaria.gateway.http.Paging;
import io.talaria.gateway.signin.ApiKey;
import io.talaria.gateway.signin.Names;
import io.talaria.gateway.tenants.Users.User;
import io.talaria.proto.Caller;
import io.talaria.proto.Problem;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The API keys of the caller's tenant. */
@Singleton
public final class Keys {
  private static final Pattern ID = Pattern.compile("key_\\p{XDigit}{28}");

  /** The key itself is only in the answer to its creation. */
  public record KeyRecord(
      String id,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String key,
      String tenant,
      String user,
      String name,
      String hint,
      List<String> capabilities,
      String createdAt) {}

  private final Sql sql;
  private final Users users;

  Keys(Sql sql, Users users) {
    this.sql = sql;
    this.users = users;
  }

  /** Ids sort by age. */
  static String newId() {
    return "key_%012x%016x"
        .formatted(System.currentTimeMillis(), ThreadLocalRandom.current().nextLong());
  }

  Page<KeyRecord> list(Caller admin, @Nullable String user, Paging paging) {
    if (user != null && !Names.ANY_USER.matcher(user).matches()) {
      return Page.of(List.of(), null);
    }
    var rows =
        sql.rows(
            """
            SELECT * FROM gateway.keys
            WHERE tenant = $1 AND ($2::text IS NULL OR user_id = $2) AND id > $3
            ORDER BY id LIMIT $4
            """,
            admin.getTenant(),
            user,
            paging.after(),
            paging.toFetch());
    return paging.page(rows.stream().map(row -> key(row, null)).toList(), KeyRecord::id);
  }

  /** An operator finds the keys of every tenant. */
  KeyRecord get(Caller admin, String id) {
    return Optional.of(id)
        .filter(ID.asMatchPredicate())
        .flatMap(
            _ ->
                sql.row(
                    "SELECT * FROM gateway.keys WHERE id = $1 AND ($2 OR tenant = $3)",
                    id,
                    Capability.OPERATOR.heldBy(admin),
                    admin.getTenant()))
        .map(row -> key(row, null))
        .orElseThrow(() -> notFound(id));
  }

  KeyRecord create(
      Caller admin, String id, String user, String name, Set<Capability> capabilities) {
    capabilities.forEach(capability -> checkGrant(admin, capability));
    users.create(admin, user, "");
    ApiKey secret = ApiKey.random();
    return users.managing(
        admin,
        user,
        (transaction, owner) -> {
          Users.refuseIfErasing(owner);
          promoteIfOperator(transaction, owner, capabilities);
          var stored =
              transaction.row(
                  """
                  INSERT INTO gateway.keys (id, tenant, user_id, name, digest, hint, capabilities)
                  VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING *
                  """,
                  id,
                  owner.tenant(),
                  owner.id(),
                  name,
                  secret.digest(),
                  secret.hint(),
                  ids(capabilities));
          return key(stored.orElseThrow(), secret.reveal());
        });
  }

  /** Null leaves a value as it is. */
  KeyRecord update(
      Caller admin, KeyRecord key, @Nullable String name, @Nullable Set<Capability> capabilities) {
    return users.managing(
        admin,
        key.user,
        (transaction, owner) -> {
          if (capabilities != null) {
            capabilities.forEach(capability -> checkGrant(admin, capability));
            promoteIfOperator(transaction, owner, capabilities);
          }
          return transaction
              .row(
                  """
                  UPDATE gateway.keys
                  SET name = coalesce($3, name), capabilities = coalesce($4, capabilities)
                  WHERE tenant = $1 AND id = $2 RETURNING *
                  """,
                  owner.tenant(),
                  key.id,
                  name,
                  capabilities == null ? null : ids(capabilities))
              .map(row -> key(row, null))
              .orElseThrow(() -> notFound(key.id));
        });
  }

  void revoke(Caller admin, KeyRecord key) {
    users.managing(
        admin,
        key.user,
        (transaction, owner) ->
            transaction.update(
                "DELETE FROM gateway.keys WHERE tenant = $1 AND id = $2", owner.tenant(), key.id));
  }

  private static void checkGrant(Caller admin, Capability capability) {
    // A frontend's key can do what its users can, and no admin can sign in with one.
    Capability needed = capability == Capability.ACT_FOR_USERS ? Capability.CHAT : capability;
    if (!needed.heldBy(admin) && !Capability.OPERATOR.heldBy(admin)) {
      throw new ProblemException(
          Problem.Kind.FORBIDDEN,
          "missing_capability",
          "To grant '%s', you must hold '%s' yourself.".formatted(capability.id(), needed.id()));
    }
  }

  /** An admin may hold a user's earlier keys, and would share an operator's sessions by them. */
  private static void promoteIfOperator(Sql transaction, User user, Set<Capability> granted) {
    if (user.operator() || !granted.contains(Capability.OPERATOR)) {
      return;
    }
    int promoted =
        transaction.update(
            """
            UPDATE gateway.users SET operator = true WHERE tenant = $1 AND user_id = $2
              AND NOT EXISTS (SELECT FROM gateway.keys WHERE tenant = $1 AND user_id = $2)
            """,
            user.tenant(),
            user.id());
    if (promoted == 0) {
      throw ProblemException.conflict(
          "user_has_keys",
          "'%s' has keys that an admin may know. Revoke them, or give 'operator' to a new user."
              .formatted(user.id()));
    }
  }

  private static String[] ids(Set<Capability> capabilities) {
    return capabilities.stream().map(Capability::id).toArray(String[]::new);
  }

  private static KeyRecord key(Row row, @Nullable String secret) {
    return new KeyRecord(
        row.getString("id"),
        secret,
        row.getString("tenant"),
        row.getString("user_id"),
        row.getString("name"),
        row.getString("hint"),
        List.of(row.getArrayOfStrings("capabilities")),
        row.getOffsetDateTime("created_at").toInstant().toString());
  }

  private static ProblemException notFound(String id) {
    // A key sent in place of its id must not be echoed.
    String which = ID.matcher(id).matches() ? "'" + id + "'" : "with that id";
    return ProblemException.notFound(
        "key_not_found", "There is no key %s. GET /api/keys lists their ids.".formatted(which));
  }
}
