package io.talaria.common.db;

/** Postgres gave no answer. Whether the statement took effect is unknown. */
public final class DatabaseUnavailableException extends RuntimeException {
  DatabaseUnavailableException(Throwable cause) {
    super("Postgres is not answering: " + cause.getMessage(), cause);
  }
}
