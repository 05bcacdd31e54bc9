package io.talaria.gateway.http;

import io.talaria.common.problems.ProblemException;
import jakarta.ws.rs.core.UriInfo;
import java.util.List;
import java.util.Objects;

/** A request's query parameters. */
public record Query(UriInfo uri) {

  /** Empty if absent. */
  public String text(String name) {
    return Objects.requireNonNullElse(uri.getQueryParameters().getFirst(name), "");
  }

  /** The first choice is the default. */
  public String oneOf(String name, String... choices) {
    String value = text(name).isEmpty() ? choices[0] : text(name);
    if (!List.of(choices).contains(value)) {
      throw ProblemException.invalid(
          "invalid_value", name, name + " must be one of " + String.join(", ", choices) + ".");
    }
    return value;
  }

  public boolean flag(String name, boolean fallback) {
    return text(name).isEmpty()
        ? fallback
        : oneOf(name, "true", "false", "1", "0").matches("true|1");
  }

  /** A larger limit than {@code most} counts as that. */
  public int limit(int fallback, int most) {
    return Math.min(count("limit", fallback, 1), most);
  }

  public int offset() {
    return count("offset", 0, 0);
  }

  private int count(String name, int fallback, int least) {
    String value = text(name);
    if (value.isEmpty()) {
      return fallback;
    }
    if (!value.matches("\\d{1,9}") || Integer.parseInt(value) < least) {
      throw ProblemException.invalid(
          "invalid_pagination", name, "%s must be a whole number from %d.".formatted(name, least));
    }
    return Integer.parseInt(value);
  }
}
