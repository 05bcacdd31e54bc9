package io.talaria.systemtests.tenants;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import io.talaria.systemtests.Product;
import io.talaria.systemtests.Tenant;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AgentsTest {
  private final Product product = Product.shared();
  private final Tenant tenant = product.newTenant();
  private final User admin = tenant.newAdmin();
  private final User user = tenant.newUser();

  @Test
  void aNewAgentIsAModelUntilItIsDeleted() {
    create("poet", Map.of("soul", "You speak in verse."));
    Script script = product.model().script(Reply.text("Lo"));
    Map<String, Object> body = Product.chat(script.prompt("Hi"));
    body.put("model", "poet");

    user.api()
        .body(body)
        .post("/v1/chat/completions")
        .then()
        .statusCode(200)
        .body("model", is("poet"));
    assertThat(script.lastRequest().systemPrompt()).contains("You speak in verse.");

    admin.api().delete("/api/agents/poet").then().statusCode(200);
    user.api().body(body).post("/v1/chat/completions").then().statusCode(404);
    admin.api().delete("/api/agents/hermes-agent").then().statusCode(409);
  }

  @Test
  void aPatchMergesObjectsReplacesListsAndRemovesNulls() {
    create(
        "a",
        Map.of(
            "soul",
            "x",
            "toolsets",
            List.of("file", "todo"),
            "agent",
            Map.of("max_turns", 5, "own_Key", 1)));

    admin
        .api()
        .contentType("application/merge-patch+json")
        .body(
            """
            {"config": {"soul": null, "toolsets": ["todo"], "agent": {"max_turns": 7}}}""")
        .patch("/api/agents/a")
        .then()
        .statusCode(200);

    admin
        .api()
        .get("/api/agents/a")
        .then()
        .body(
            "config",
            is(Map.of("toolsets", List.of("todo"), "agent", Map.of("max_turns", 7, "own_Key", 1))));
  }

  @Test
  void aBadPatchNamesItsKeyAndChangesNothing() {
    create("a", Map.of("soul", "x"));

    admin
        .api()
        .body(Map.of("config", Map.of("soul", "y", "agent", Map.of("max_turns", "many"))))
        .patch("/api/agents/a")
        .then()
        .statusCode(400)
        .body("error.param", is("config.agent.max_turns"));
    admin
        .api()
        .body(Map.of("soul", "y"))
        .patch("/api/agents/a")
        .then()
        .statusCode(400)
        .body("error.param", is("soul"));

    admin.api().get("/api/agents/a").then().body("config.soul", is("x"));
  }

  @Test
  void aUserSeesOnlyTheAgentsThatTheyMayUseAndNoConfig() {
    create("private", Map.of("users", List.of("someone-else")));
    create("shared", Map.of("soul", "x"));

    user.api()
        .get("/api/agents?limit=1")
        .then()
        .body("data.name", contains("hermes-agent"))
        .body("has_more", is(true));
    user.api()
        .get("/api/agents?after=hermes-agent")
        .then()
        .body("data.name", contains("shared"))
        .body("data[0].config", nullValue());
  }

  @Test
  void anOperatorManagesAnotherTenantsAgentsByNamingIt() {
    product
        .api()
        .body(Map.of("name", "gift"))
        .post("/api/agents?tenant={name}", tenant.name())
        .then()
        .statusCode(201);

    user.api().get("/v1/models/gift").then().statusCode(200);
    product.api().get("/v1/models/gift").then().statusCode(404);
  }

  private void create(String name, Map<String, ?> config) {
    admin
        .api()
        .body(Map.of("name", name, "config", config))
        .post("/api/agents")
        .then()
        .statusCode(201);
  }
}
