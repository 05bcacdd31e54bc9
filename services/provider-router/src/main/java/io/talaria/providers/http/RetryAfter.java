package io.talaria.providers.http;

import io.vertx.core.MultiMap;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;

/** The wait that a response asks for. */
final class RetryAfter {
  private static final double LONGEST_MILLIS = (double) Duration.ofDays(365).toMillis();

  private RetryAfter() {}

  /** Zero if the headers name no wait, or none that can be read. */
  static Duration in(MultiMap headers, Instant now) {
    Optional<String> standard = Optional.ofNullable(headers.get("Retry-After")).map(String::strip);
    return Optional.ofNullable(headers.get("Retry-After-Ms"))
        .flatMap(RetryAfter::number)
        .or(() -> standard.flatMap(RetryAfter::number).map(seconds -> seconds * 1_000))
        .or(() -> standard.flatMap(date -> millisUntil(date, now)))
        .map(millis -> Duration.ofMillis((long) Math.clamp(millis, 0, LONGEST_MILLIS)))
        .orElse(Duration.ZERO);
  }

  private static Optional<Double> number(String text) {
    return text.matches("\\d+(\\.\\d+)?") ? Optional.of(Double.valueOf(text)) : Optional.empty();
  }

  private static Optional<Double> millisUntil(String date, Instant now) {
    try {
      Instant then = DateTimeFormatter.RFC_1123_DATE_TIME.parse(date, Instant::from);
      return Optional.of((double) Duration.between(now, then).toMillis());
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }
}
