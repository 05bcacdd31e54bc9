package io.talaria.common.telemetry;

import io.micrometer.core.instrument.Timer;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.talaria.common.db.DatabaseUnavailableException;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times each wait for Postgres. A span has the statement, and never its parameters. */
public final class DatabaseTelemetry {
  private static final Timer ANSWERED = timer("answered");
  private static final Timer UNAVAILABLE = timer("unavailable");
  private static final Pattern FIRST_TABLE =
      Pattern.compile("\\b(FROM|INTO|UPDATE|DELETE FROM)\\s+(\\w+\\.\\w+)");

  private DatabaseTelemetry() {}

  public static <T> T statement(String statement, Supplier<T> answer) {
    Span span = start("postgresql");
    if (span.isRecording()) {
      span.updateName(summary(statement)).setAttribute("db.query.text", statement);
    }
    return timed(span, answer);
  }

  /** For a wait that has no one statement, such as a commit. */
  public static <T> T operation(String name, Supplier<T> answer) {
    return timed(start(name).setAttribute("db.operation.name", name), answer);
  }

  private static String summary(String statement) {
    Matcher first = FIRST_TABLE.matcher(statement);
    if (!first.find()) {
      return "postgresql";
    }
    String verb =
        switch (first.group(1)) {
          case "FROM" -> "SELECT";
          case "INTO" -> "INSERT";
          case "UPDATE" -> "UPDATE";
          default -> "DELETE";
        };
    return verb + " " + first.group(2);
  }

  private static Span start(String name) {
    return Tracing.child(name, SpanKind.CLIENT).setAttribute("db.system.name", "postgresql");
  }

  private static <T> T timed(Span span, Supplier<T> answer) {
    long start = System.nanoTime();
    Timer outcome = ANSWERED;
    try {
      return Tracing.within(span, answer);
    } catch (DatabaseUnavailableException outage) {
      outcome = UNAVAILABLE;
      throw outage;
    } finally {
      outcome.record(Meters.since(start));
    }
  }

  private static Timer timer(String outcome) {
    return Meters.shortTimer("database.wait", "Waits for Postgres, or for a connection to it")
        .withTag("outcome", outcome);
  }
}
