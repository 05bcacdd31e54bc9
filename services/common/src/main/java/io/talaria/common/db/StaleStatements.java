package io.talaria.common.db;

import io.vertx.pgclient.PgException;
import java.util.function.Supplier;

/**
 * When a newer replica's migration adds a column, Postgres refuses each prepared {@code SELECT *}
 * on that table, once on each connection. The client then prepares it anew.
 */
final class StaleStatements {
  // Each refusal mends one statement on one connection, so this is never reached in an upgrade.
  private static final int MAX_ATTEMPTS = 1000;

  private StaleStatements() {}

  /** The work is one statement or one transaction, of which a refusal leaves nothing. */
  static <T> T outlast(Supplier<T> work) {
    for (int attempt = 1; ; attempt++) {
      try {
        return work.get();
      } catch (PgException refusal) {
        if (attempt == MAX_ATTEMPTS || !"RevalidateCachedQuery".equals(refusal.getRoutine())) {
          throw refusal;
        }
      }
    }
  }
}
