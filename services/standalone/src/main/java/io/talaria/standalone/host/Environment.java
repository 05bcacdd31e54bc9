package io.talaria.standalone.host;

import java.util.Optional;

/** The operator's environment variables. An empty one counts as unset, as it does in Quarkus. */
public final class Environment {
  private Environment() {}

  public static Optional<String> get(String name) {
    return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isEmpty());
  }
}
