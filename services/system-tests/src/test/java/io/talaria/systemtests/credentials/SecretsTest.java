package io.talaria.systemtests.credentials;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;

import io.talaria.systemtests.Product;
import io.talaria.systemtests.Tenant;
import io.talaria.systemtests.User;
import io.talaria.systemtests.tenants.Database;
import java.sql.SQLException;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Registering secrets. No request is made to the hosts here. */
class SecretsTest {
  private static final String PATH = "/api/secrets/tracker";

  private final Product product = Product.shared();
  private final Tenant tenant = product.newTenant();
  private final User admin = tenant.newAdmin();
  private final String value = "k" + UUID.randomUUID().toString().replace("-", "");

  @Test
  void theValueGoesInAndComesOutNowhere() throws SQLException {
    var saved = admin.api().body(Map.of("host", "API.Tracker.example", "value", value)).put(PATH);

    saved
        .then()
        .statusCode(200)
        .body("host", is("api.tracker.example"))
        .body("alias", is("http://tracker.talaria.internal"))
        .body(not(containsString(value)));
    assertThat(admin.api().get(PATH).asString()).isEqualTo(saved.asString());
    admin
        .api()
        .get("/api/secrets")
        .then()
        .body("data.name", contains("tracker"))
        .body(not(containsString(value)));
    assertThat(admin.api().get("/api/audit").asString())
        .contains("secret.put", "api.tracker.example");
    assertThat(Database.tablesHolding(product, value)).isEmpty();
  }

  @Test
  void aSecretGoesWhenItIsDeletedOrItsTenantIs() throws SQLException {
    String host = UUID.randomUUID() + ".example";
    admin.api().body(Map.of("host", host, "value", value)).put(PATH);
    admin.api().body(Map.of("host", host, "value", value)).put("/api/secrets/other");

    admin.api().delete(PATH).then().statusCode(200);
    admin.api().delete(PATH).then().statusCode(404);
    admin.api().get("/api/secrets").then().body("data.name", contains("other"));

    product.api().delete("/api/tenants/" + tenant.name()).then().statusCode(200);
    assertThat(Database.tablesHolding(product, host)).containsExactly("gateway.audit_log");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"host": "b.example"}                                      | value
          {"host": "a.example", "value": "short"}                    | value
          {"host": "a.example", "value": "%s\\r\\nX: y"}             | value
          {"host": "a.example", "value": %s}                         | value
          {"host": "https://a.example/v1", "value": "%s"}            | host
          {"host": "*.example", "value": "%s"}                       | host
          {"host": "a.example:70000", "value": "%s"}                 | host
          {"host": "a.example", "value": "%s", "header": "Host"}     | header
          {"host": "a.example", "value": "%s", "agents": []}         | agents
          {"host": "a.example", "value": "%s", "agent": "one"}       | agent
          """)
  void aBadBodyIsRefusedByNameAndChangesNothing(String body, String param) {
    admin.api().body(Map.of("host", "first.example", "value", value)).put(PATH);

    admin
        .api()
        .body(body.formatted(value))
        .put(PATH)
        .then()
        .statusCode(400)
        .body("error.param", is(param))
        .body(not(containsString(value)));

    admin.api().get(PATH).then().body("host", is("first.example"));
  }
}
