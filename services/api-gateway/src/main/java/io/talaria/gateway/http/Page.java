package io.talaria.gateway.http;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a list.
 *
 * @param next the {@code after} that asks for the following part
 */
public record Page<T>(String object, List<T> data, boolean hasMore, @Nullable String next) {
  public static <T> Page<T> of(List<T> data, @Nullable String next) {
    return new Page<>("list", data, next != null, next);
  }
}
