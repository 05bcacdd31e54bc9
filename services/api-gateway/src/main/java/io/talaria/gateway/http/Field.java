package io.talaria.gateway.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.common.problems.ProblemException;
import io.talaria.common.text.Surrogates;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A value in a request, which knows its own path and so can refuse by name. JSON's null counts as
 * absent.
 */
public record Field(String path, JsonNode json) {

  static String path(String parent, String name) {
    return parent.isEmpty() ? name : parent + "." + name;
  }

  static String path(String parent, int index) {
    return parent + "[" + index + "]";
  }

  public boolean isPresent() {
    return !json.isMissingNode() && !json.isNull();
  }

  public Field get(String name) {
    if (isPresent() && !json.isObject()) {
      throw mustBe("an object");
    }
    return new Field(path(path, name), json.path(name));
  }

  /** This field, or its other spelling if only that is present. */
  public Field or(Field other) {
    return isPresent() || !other.isPresent() ? this : other;
  }

  public <T> Optional<T> optional(Function<Field, T> reader) {
    return isPresent() ? Optional.of(reader.apply(this)) : Optional.empty();
  }

  /** Empty if absent. */
  public List<Field> items(int most) {
    if (isPresent() && !json.isArray()) {
      throw mustBe("an array");
    }
    if (json.size() > most) {
      throw invalid("array_above_max_length", "has more than %,d items".formatted(most));
    }
    return IntStream.range(0, json.size())
        .mapToObj(index -> new Field(path(path, index), json.get(index)))
        .toList();
  }

  public List<String> names() {
    return object().properties().stream().map(Map.Entry::getKey).toList();
  }

  /** Refuses any other name, where a misspelt one must not pass for an absent one. */
  public Field only(String... known) {
    for (String name : names()) {
      if (!List.of(known).contains(name)) {
        throw get(name).invalid("unknown_parameter", "is not one of " + String.join(", ", known));
      }
    }
    return this;
  }

  public JsonNode object() {
    if (!json.isObject()) {
      throw mustBe("an object");
    }
    return json;
  }

  public String text() {
    if (!json.isTextual()) {
      throw mustBe("a string");
    }
    return Surrogates.mend(json.asText());
  }

  public String textOr(String fallback) {
    return isPresent() ? text() : fallback;
  }

  public String matching(Pattern form, String described) {
    if (!json.isTextual() || !form.matcher(json.asText()).matches()) {
      throw mustBe(described);
    }
    return json.asText();
  }

  public String oneOf(String... choices) {
    if (!json.isTextual() || !List.of(choices).contains(json.asText())) {
      throw mustBe("one of " + String.join(", ", choices));
    }
    return json.asText();
  }

  /** Some frontends send booleans as strings. */
  public boolean bool() {
    if (!json.asText().matches("(?i)true|false")) {
      throw mustBe("true or false");
    }
    return Boolean.parseBoolean(json.asText());
  }

  public boolean boolOr(boolean fallback) {
    return isPresent() ? bool() : fallback;
  }

  public long integer(long min, long max) {
    if (!json.canConvertToExactIntegral()
        || !json.canConvertToLong()
        || json.asLong() < min
        || json.asLong() > max) {
      throw mustBe("a whole number from %d to %d".formatted(min, max));
    }
    return json.asLong();
  }

  public double number(int min, int max) {
    if (!json.isNumber() || json.asDouble() < min || json.asDouble() > max) {
      throw mustBe("a number from %d to %d".formatted(min, max));
    }
    return json.asDouble();
  }

  public ProblemException mustBe(String expected) {
    return isPresent()
        ? invalid("invalid_value", "must be " + expected)
        : invalid("missing_required_parameter", "is required, and must be " + expected);
  }

  /** The fault completes a sentence that starts with the path. */
  public ProblemException invalid(String code, String fault) {
    return ProblemException.invalid(code, path, path + " " + fault + ".");
  }
}
