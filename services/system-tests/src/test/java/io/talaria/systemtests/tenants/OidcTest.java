package io.talaria.systemtests.tenants;

import static io.talaria.systemtests.IdentityProvider.AUDIENCE;
import static io.talaria.systemtests.IdentityProvider.ISSUER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;

import io.talaria.systemtests.IdentityProvider;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.Tenant;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OidcTest {
  private static final Duration HOUR = Duration.ofHours(1);

  private final Product product = Product.shared();
  private final Tenant tenant = product.newTenant();

  @Test
  void aTokensUserChatsInItsTenantApartFromAKeysUserOfThatName() {
    Script script = product.model().always(Reply.text("Noted"));
    FrontendTest.say(tenant.user("ann"), script.prompt("My word is marzipan"));
    User ann = holderOf(IdentityProvider.token("ann", claims("talaria:chat")));

    FrontendTest.say(ann, script.prompt("Which word?"));

    assertThat(script.lastRequest().body().toString()).doesNotContain("marzipan");
    ann.api().get("/api/me").then().body("tenant", is(tenant.name())).body("user", is("oidc:ann"));
  }

  @Test
  void onlyPrefixedRolesCountAndNoneMakesAnOperatorOrAFrontend() {
    var claims =
        claims("chat", "talaria:admin", "talaria:operator", "talaria:act-for-users", "talaria:x");

    holderOf(IdentityProvider.token("ann", claims))
        .actingFor("bob")
        .api()
        .get("/api/me")
        .then()
        .body("user", is("oidc:ann"))
        .body("capabilities", contains("admin"));
    holderOf(IdentityProvider.token("bob", Map.of("tenant", tenant.name())))
        .api()
        .body(Product.chat("Hi"))
        .post("/v1/chat/completions")
        .then()
        .statusCode(403);
  }

  @Test
  void aTokenThatIsExpiredAlteredUnsignedOrMeantForOthersIsRefused() {
    var claims = claims("talaria:chat");
    String[] good = IdentityProvider.token("ann", claims).split("\\.", 3);
    String[] better = IdentityProvider.token("ann", claims("talaria:admin")).split("\\.", 3);
    String noAlgorithm =
        Base64.getUrlEncoder()
            .withoutPadding()
            .encodeToString("{\"alg\":\"none\"}".getBytes(UTF_8));

    for (String token :
        List.of(
            IdentityProvider.token(ISSUER, AUDIENCE, HOUR.negated(), "ann", claims),
            IdentityProvider.token(ISSUER, "payroll", HOUR, "ann", claims),
            IdentityProvider.token("elsewhere", AUDIENCE, HOUR, "ann", claims),
            IdentityProvider.token("a\0b", claims),
            good[0] + "." + better[1] + "." + good[2],
            noAlgorithm + "." + good[1] + ".",
            noAlgorithm + "." + good[1] + "." + good[2],
            "a.b.c")) {
      holderOf(token)
          .api()
          .get("/api/me")
          .then()
          .statusCode(401)
          .body("error.code", is("gateway_auth_failed"));
    }
  }

  @Test
  void aTokenMustNameATenantThatExists() {
    for (Map<String, ?> claims :
        List.<Map<String, ?>>of(
            Map.of(), Map.of("tenant", "nowhere"), Map.of("tenant", List.of(tenant.name())))) {
      holderOf(IdentityProvider.token("ann", claims)).api().get("/api/me").then().statusCode(403);
    }
  }

  @Test
  void anAdminCanShutOutTheHolderOfAValidToken() {
    User ann = holderOf(IdentityProvider.token("auth0|ann", claims("talaria:chat")));
    ann.api().get("/api/me").then().statusCode(200);

    tenant
        .newAdmin()
        .api()
        .body(Map.of("status", "disabled"))
        .patch("/api/users/{id}", "oidc:auth0|ann")
        .then()
        .statusCode(200);

    ann.api().get("/api/me").then().statusCode(403);
  }

  private Map<String, ?> claims(String... roles) {
    return Map.of("tenant", tenant.name(), "realm_access", Map.of("roles", List.of(roles)));
  }

  private User holderOf(String token) {
    return new User(product, tenant.name(), "", token, Map.of());
  }
}
