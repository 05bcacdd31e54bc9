package io.talaria.providers;

import java.util.Optional;

/** Settings whose names are data, such as a provider's key. A blank one counts as unset. */
@FunctionalInterface
public interface Variables {
  Optional<String> get(String name);
}
