package io.talaria.common.telemetry;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter.MeterProvider;
import io.micrometer.core.instrument.Metrics;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * Declares meters, which classes keep in constants as they do loggers. A label whose values come
 * from outside goes through a {@link LabelCap}.
 */
public final class Meters {
  private static final String PREFIX = "talaria.";
  private static final Duration[] OURS =
      millis(1, 2, 4, 7, 10, 15, 25, 50, 100, 250, 500, 1_000, 5_000, 30_000);
  private static final Duration[] OTHERS =
      millis(
          10, 25, 50, 100, 250, 500, 1_000, 2_000, 4_000, 8_000, 15_000, 30_000, 60_000, 180_000,
          600_000);

  private Meters() {}

  public static MeterProvider<Counter> counter(String name, String description) {
    return Counter.builder(PREFIX + name)
        .description(description)
        .withRegistry(Metrics.globalRegistry);
  }

  /** A histogram for Talaria's own work, which takes milliseconds. */
  public static MeterProvider<Timer> shortTimer(String name, String description) {
    return timer(name, description, OURS);
  }

  /** A histogram for what includes a model or a command, and may take minutes. */
  public static MeterProvider<Timer> longTimer(String name, String description) {
    return timer(name, description, OTHERS);
  }

  public static void gauge(
      String name, String description, Supplier<Number> value, String... labels) {
    Gauge.builder(PREFIX + name, value)
        .description(description)
        .tags(labels)
        .register(Metrics.globalRegistry);
  }

  /** Gauges whose rows come and go. */
  public static MultiGauge table(String name, String description) {
    return MultiGauge.builder(PREFIX + name)
        .description(description)
        .register(Metrics.globalRegistry);
  }

  public static String label(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  public static Duration since(long nanoTime) {
    return Duration.ofNanos(System.nanoTime() - nanoTime);
  }

  private static MeterProvider<Timer> timer(String name, String description, Duration[] buckets) {
    return Timer.builder(PREFIX + name)
        .description(description)
        .serviceLevelObjectives(buckets)
        .withRegistry(Metrics.globalRegistry);
  }

  private static Duration[] millis(long... bounds) {
    return LongStream.of(bounds).mapToObj(Duration::ofMillis).toArray(Duration[]::new);
  }
}
