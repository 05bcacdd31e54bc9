package io.talaria.systemtests;

import java.util.List;
import java.util.Map;
import java.util.UUID;

/** A tenant of a running product. */
public record Tenant(Product product, String name) {

  /** A new user with a key of their own, which has these capabilities or else "chat". */
  public User newUser(String... capabilities) {
    return user("u-" + UUID.randomUUID(), capabilities);
  }

  public User newAdmin() {
    return newUser("admin", "chat");
  }

  /** The user of this name, who is created if new, with a new key. */
  public User user(String user, String... capabilities) {
    List<String> granted = capabilities.length == 0 ? List.of("chat") : List.of(capabilities);
    String key =
        product
            .api()
            .body(Map.of("tenant", name, "user", user, "capabilities", granted))
            .post("/api/keys")
            .then()
            .statusCode(201)
            .extract()
            .path("key");
    return new User(product, name, user, key, Map.of());
  }
}
