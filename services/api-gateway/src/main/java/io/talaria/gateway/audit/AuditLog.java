package io.talaria.gateway.audit;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.common.db.Sql;
import io.talaria.common.problems.ProblemException;
import io.talaria.gateway.http.Json;
import io.talaria.proto.Caller;
import io.talaria.proto.Problem;
import jakarta.inject.Singleton;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Records an administrative action before it begins, and its outcome after. Many actions span
 * services, and this way none takes effect unrecorded, whatever dies.
 */
@Singleton
public final class AuditLog {
  private static final int MAX_TARGET = 400;
  private static final Set<Problem.Kind> REFUSALS =
      EnumSet.of(
          Problem.Kind.INVALID,
          Problem.Kind.FORBIDDEN,
          Problem.Kind.NOT_FOUND,
          Problem.Kind.CONFLICT,
          Problem.Kind.TOO_LARGE);

  private final Sql sql;

  AuditLog(Sql sql) {
    this.sql = sql;
  }

  public <T> T recording(Caller admin, String action, String target, Supplier<T> work) {
    return recording(admin, action, target, Json.MAPPER.createObjectNode(), work);
  }

  /** The details are kept for good, so they hold no secret and nothing that erasure must remove. */
  public <T> T recording(
      Caller admin, String action, String target, JsonNode details, Supplier<T> work) {
    long id =
        sql.row(
                """
                INSERT INTO gateway.audit_log (tenant, actor, action, target, details)
                VALUES ($1, $2, $3, left($4, $5), $6) RETURNING id
                """,
                admin.getTenant(),
                admin.getUser(),
                action,
                target.replace('\0', '\uFFFD'),
                MAX_TARGET,
                details.toString())
            .orElseThrow()
            .getLong("id");
    T result;
    try {
      result = work.get();
    } catch (RuntimeException failure) {
      if (ProblemException.problemOf(failure).filter(AuditLog::isRefusal).isPresent()) {
        settle(id, "refused");
      }
      throw failure;
    }
    settle(id, "done");
    return result;
  }

  private static boolean isRefusal(Problem problem) {
    return REFUSALS.contains(problem.getKind());
  }

  private void settle(long id, String outcome) {
    sql.update("UPDATE gateway.audit_log SET outcome = $2 WHERE id = $1", id, outcome);
  }
}
