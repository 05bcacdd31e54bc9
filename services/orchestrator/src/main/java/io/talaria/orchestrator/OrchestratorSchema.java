package io.talaria.orchestrator;

import io.talaria.common.db.Schema;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;

/** The Postgres schema that this service owns. */
@Singleton
public final class OrchestratorSchema {
  public static final String NAME = "orchestrator";

  @Produces
  Schema schema() {
    return new Schema(NAME);
  }
}
