package io.talaria.systemtests.tenants;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasKey;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;

import io.restassured.response.ValidatableResponse;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.Tenant;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeysTest {
  private final Product product = Product.shared();
  private final Tenant tenant = product.newTenant();
  private final User admin = tenant.newAdmin();

  @Test
  void aNewTenantsUserChatsWithItsDefaultAgent() {
    Script script = product.model().script(Reply.text("Hel", "lo"));
    Map<String, Object> body = Product.chat(script.prompt("Hi"));
    body.put("stream", true);

    assertThat(tenant.newUser().stream("/v1/chat/completions", body).content()).isEqualTo("Hello");
  }

  @Test
  void aKeyIsShownOnceAndStoredOnlyAsAHash() throws SQLException {
    var made = grant(admin, "zoë@example.org", "chat").statusCode(201).extract();
    String key = made.path("key");

    admin
        .api()
        .get("/api/keys/{id}", made.<String>path("id"))
        .then()
        .body("$", not(hasKey("key")))
        .body("user", is("zoë@example.org"))
        .body("hint", is(key.substring(key.length() - 4)));
    assertThat(Database.tablesHolding(product, key.substring(4))).isEmpty();
    assertThat(Database.tablesHolding(product, made.path("id"))).contains("gateway.keys");
  }

  @Test
  void aRevokedKeyFailsOnItsVeryNextRequestAndTheUsersOtherKeyWorksOn() {
    User first = tenant.user("ann");
    String id = idOfOnlyKey(first);
    User second = tenant.user("ann");
    first.api().get("/v1/models").then().statusCode(200);

    admin.api().delete("/api/keys/{id}", id).then().statusCode(200).body("deleted", is(true));

    first.api().get("/v1/models").then().statusCode(401);
    second.api().get("/v1/models").then().statusCode(200);
    admin.api().delete("/api/keys/{id}", id).then().statusCode(404);
  }

  @Test
  void aChangeOfCapabilitiesHoldsAtOnce() {
    User user = tenant.newUser();

    admin
        .api()
        .body(Map.of("capabilities", List.of(), "name", "parked"))
        .patch("/api/keys/{id}", idOfOnlyKey(user))
        .then()
        .statusCode(200)
        .body("name", is("parked"));

    user.api().body(Product.chat("Hi")).post("/v1/chat/completions").then().statusCode(403);
  }

  @Test
  void aDisabledUserIsShutOutUntilEnabled() {
    User user = tenant.newUser();

    admin
        .api()
        .body(Map.of("status", "disabled"))
        .patch("/api/users/{id}", user.name())
        .then()
        .statusCode(200);
    user.api().get("/api/me").then().statusCode(403).body("error.code", is("user_disabled"));

    admin
        .api()
        .body(Map.of("status", "active"))
        .patch("/api/users/{id}", user.name())
        .then()
        .statusCode(200);
    user.api().get("/api/me").then().statusCode(200).body("user", is(user.name()));
  }

  @Test
  void anAdminGrantsOnlyWhatTheyHold() {
    String id = idOfOnlyKey(admin);
    for (String more : List.of("operator", "agent.shell")) {
      grant(admin, "bob", "chat", more).statusCode(403);
      admin
          .api()
          .body(Map.of("capabilities", List.of("admin", more)))
          .patch("/api/keys/{id}", id)
          .then()
          .statusCode(403);
    }
    admin.api().get("/api/users/bob").then().statusCode(404);
    admin.api().get("/api/me").then().body("capabilities", contains("chat", "admin"));

    grant(admin, "bob", "admin", "chat").statusCode(201);
    grant(admin, "webui", "act-for-users").statusCode(201);
    grant(tenant.newUser("admin"), "webui", "act-for-users").statusCode(403);
  }

  @Test
  void anAdminCannotTakeOverOrShutOutAnOperator() {
    User neighbour = product.newUser("admin", "chat");
    User deputy = product.newUser("operator");

    for (String operator : List.of("operator", deputy.name())) {
      grant(neighbour, operator, "chat").statusCode(403).body("error.code", is("user_is_operator"));
      neighbour.api().get("/api/users/{id}/export", operator).then().statusCode(403);
      neighbour.api().delete("/api/users/{id}", operator).then().statusCode(403);
      neighbour
          .api()
          .body(Map.of("status", "disabled"))
          .patch("/api/users/{id}", operator)
          .then()
          .statusCode(403);
    }
    neighbour.api().delete("/api/keys/{id}", idOfOnlyKey(deputy)).then().statusCode(403);
    deputy.api().get("/api/tenants/{name}", tenant.name()).then().statusCode(200);
  }

  @Test
  void aUserWhoseKeyAnAdminMayKnowIsNotMadeAnOperator() {
    User user = product.newUser();

    grant(product.operator(), user.name(), "operator")
        .statusCode(409)
        .body("error.code", is("user_has_keys"));
  }

  @Test
  void aUserCalledOperatorInAnotherTenantIsAnOrdinaryUser() {
    tenant.user("operator").api().get("/api/tenants").then().statusCode(403);
  }

  @Test
  void anEmptyTenantIsNotTakenForTheCallersOwn() {
    admin.api().delete("/api/users/{id}?tenant=", admin.name()).then().statusCode(404);
  }

  @Test
  void pagesGiveEachItemOnce() {
    for (String name : List.of("b", "Z", "a", "é")) {
      tenant.user(name);
    }
    for (String path : List.of("/api/keys", "/api/users")) {
      var seen = new ArrayList<String>();
      for (String after = ""; after != null; ) {
        var page = admin.api().queryParams("limit", 2, "after", after).get(path).jsonPath();
        assertThat(page.getList("data")).hasSizeBetween(1, 2);
        seen.addAll(page.getList("data.id"));
        after = page.getString("next");
      }
      assertThat(seen).hasSize(5).isEqualTo(admin.api().get(path).path("data.id"));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {}                                           | user
          {"user": "oidc:ann"}                         | user
          {"user": "a\\u0000b"}                        | user
          {"user": "ann", "capabilities": "chat"}      | capabilities
          {"user": "ann", "capabilities": ["root"]}    | capabilities[0]
          {"user": "ann", "capabilites": ["admin"]}    | capabilites
          {"user": "ann", "name": "a\\u0000"}          | name
          {"user": "ann", "tenant": 7}                 | tenant
          """)
  void aBadBodyIsRefusedByTheNameOfItsField(String body, String field) {
    admin
        .api()
        .body(body)
        .post("/api/keys")
        .then()
        .statusCode(400)
        .body("error.param", is(field))
        .body("error.message", containsString(field));
  }

  @Test
  void namesThatPostgresCannotHoldAreSimplyUnknown() {
    for (String path : List.of("/api/keys/", "/api/users/", "/api/tenants/", "/api/agents/")) {
      product.api().get(path + "{id}", "a\0b").then().statusCode(404);
      product.api().delete(path + "{id}", "a\0b").then().statusCode(404);
    }
    admin.api().queryParam("after", "\0").get("/api/users").then().statusCode(400);
    admin.api().queryParam("limit", "1001").get("/api/users").then().statusCode(400);
  }

  private static ValidatableResponse grant(User by, String user, String... capabilities) {
    return by.api()
        .body(Map.of("user", user, "capabilities", capabilities))
        .post("/api/keys")
        .then();
  }

  static String idOfOnlyKey(User user) {
    List<String> ids =
        user.product()
            .api()
            .queryParams("tenant", user.tenant(), "user", user.name())
            .get("/api/keys")
            .path("data.id");
    assertThat(ids).hasSize(1);
    return ids.getFirst();
  }
}
