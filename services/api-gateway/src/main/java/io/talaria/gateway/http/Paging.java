package io.talaria.gateway.http;

import com.google.common.primitives.Ints;
import io.talaria.common.problems.ProblemException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Which part of a list a request asks for.
 *
 * @param after empty for the first part
 */
public record Paging(int limit, String after) {
  private static final int DEFAULT_LIMIT = 100;
  private static final int MAX_LIMIT = 1_000;

  public static Paging of(@Nullable String limit, @Nullable String after) {
    Integer most = limit == null ? Integer.valueOf(DEFAULT_LIMIT) : Ints.tryParse(limit);
    if (most == null || most < 1 || most > MAX_LIMIT) {
      throw ProblemException.invalid(
          "invalid_pagination", "limit", "limit must be a whole number from 1 to 1,000.");
    }
    if (after != null && after.indexOf(0) >= 0) {
      throw invalidAfter();
    }
    return new Paging(most, after == null ? "" : after);
  }

  public static ProblemException invalidAfter() {
    return ProblemException.invalid(
        "invalid_pagination", "after", "after must be the 'next' of an earlier page.");
  }

  /** One more than a page holds, which shows whether another follows. */
  public int toFetch() {
    return limit + 1;
  }

  public <T> Page<T> page(List<T> fetched, Function<T, String> position) {
    return fetched.size() <= limit
        ? Page.of(fetched, null)
        : Page.of(fetched.subList(0, limit), position.apply(fetched.get(limit - 1)));
  }
}
