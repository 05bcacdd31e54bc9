package io.talaria.systemtests.tenants;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;

import io.talaria.systemtests.Product;
import io.talaria.systemtests.Tenant;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FrontendTest {
  private final Product product = Product.shared();
  private final Tenant tenant = product.newTenant();
  private final User frontend = tenant.user("webui", "act-for-users");

  @Test
  void anEndUserSharesHistoryOnlyWithThemselvesUnderAnyKeyOfThatFrontend() {
    Script script = product.model().always(Reply.text("Noted"));
    say(frontend.actingFor("ann"), script.prompt("My word is marzipan"));

    for (User other :
        List.of(
            frontend.actingFor("bob"),
            tenant.user("chatbox", "act-for-users").actingFor("ann"),
            tenant.user("ann"))) {
      say(other, script.prompt("Which word?"));
      assertThat(script.lastRequest().body().toString()).doesNotContain("marzipan");
    }
    say(tenant.user("webui", "act-for-users").actingFor("ann"), script.prompt("Which word?"));
    assertThat(script.lastRequest().body().toString()).contains("marzipan");
  }

  @Test
  void eitherHeaderNamesAUserWhoHasOnlyChat() {
    User mighty = tenant.user("webui", "act-for-users", "admin", "agent.shell");

    for (String header : List.of("X-OpenWebUI-User-Id", "X-Hermes-User-Id")) {
      mighty
          .api()
          .headers(header, "operator", "X-OpenWebUI-User-Role", "admin")
          .get("/api/me")
          .then()
          .body("user", is("frontend:webui:operator"))
          .body("capabilities", contains("chat"));
    }
    mighty.actingFor("ann").api().get("/api/keys").then().statusCode(403);
  }

  @Test
  void aRequestThatNamesNoUserOrTwoIsRefused() {
    frontend
        .api()
        .body(Product.chat("Hi"))
        .post("/v1/chat/completions")
        .then()
        .statusCode(400)
        .body("error.message", containsString("ENABLE_FORWARD_USER_INFO_HEADERS"));
    frontend.actingFor(" ").api().get("/api/me").then().statusCode(400);
    frontend.actingFor("x".repeat(256)).api().get("/api/me").then().statusCode(400);
    frontend
        .actingFor("ann")
        .api()
        .header("X-Hermes-User-Id", "bob")
        .get("/api/me")
        .then()
        .statusCode(400);
  }

  @Test
  void modelsListedForNobodyAreThoseOpenToEveryone() {
    tenant
        .newAdmin()
        .api()
        .body(
            Map.of(
                "name", "anns", "config", Map.of("users", List.of("webui", "frontend:webui:ann"))))
        .post("/api/agents")
        .then()
        .statusCode(201);

    frontend.api().get("/v1/models").then().body("data.id", contains("hermes-agent"));
    frontend.actingFor("ann").api().get("/v1/models").then().body("data.id", hasItem("anns"));
  }

  @Test
  void otherKeysIgnoreTheHeaders() {
    tenant
        .user("bob")
        .actingFor("ann")
        .api()
        .header("X-Hermes-User-Id", "cy")
        .get("/api/me")
        .then()
        .body("user", is("bob"));
    product
        .api()
        .header("X-OpenWebUI-User-Id", "ann")
        .get("/api/me")
        .then()
        .body("user", is("operator"));
  }

  @Test
  void anAdminCanDisableOneEndUserWhateverTheirId() {
    User odd = frontend.actingFor("a/b c%;d");
    odd.api().get("/api/me").then().statusCode(200);

    tenant
        .newAdmin()
        .api()
        .body(Map.of("status", "disabled"))
        .patch("/api/users/{id}", odd.name())
        .then()
        .statusCode(200);

    odd.api().get("/api/me").then().statusCode(403);
    frontend.actingFor("bob").api().get("/api/me").then().statusCode(200);
  }

  static void say(User user, String prompt) {
    user.api()
        .header("X-Hermes-Session-Id", "same-name")
        .body(Product.chat(prompt))
        .post("/v1/chat/completions")
        .then()
        .statusCode(200);
  }
}
