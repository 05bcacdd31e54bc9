package io.talaria.providers.catalogue;

import static java.util.Comparator.comparingInt;

import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The contents of {@code providers.yaml}. */
record Catalogue(List<Profile> providers, List<Family> models) {
  /** The sizes of the models whose names start alike. */
  record Family(String prefix, int contextWindow, int maxOutputTokens) {}

  static Catalogue load() {
    try (var file = Catalogue.class.getResourceAsStream("/providers.yaml")) {
      return YAMLMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
          .build()
          .readValue(file, Catalogue.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Optional<Profile> provider(String name) {
    return providers.stream().filter(profile -> profile.isCalled(name)).findFirst();
  }

  Family familyOf(String model) {
    String name = model.substring(model.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
    return models.stream()
        .filter(family -> name.startsWith(family.prefix))
        .max(comparingInt(family -> family.prefix.length()))
        .orElseThrow();
  }
}
