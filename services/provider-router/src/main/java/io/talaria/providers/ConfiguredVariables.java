package io.talaria.providers;

import io.smallrye.config.Expressions;
import jakarta.inject.Singleton;
import java.util.Optional;
import org.eclipse.microprofile.config.Config;

/** Reads variables literally, since a key or a proxy's password may hold a dollar sign. */
@Singleton
final class ConfiguredVariables implements Variables {
  private final Config config;

  ConfiguredVariables(Config config) {
    this.config = config;
  }

  @Override
  public Optional<String> get(String name) {
    return Expressions.withoutExpansion(() -> config.getOptionalValue(name, String.class))
        .map(String::strip)
        .filter(value -> !value.isEmpty());
  }
}
