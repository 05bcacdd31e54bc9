package io.talaria.gateway;

import io.talaria.common.db.Schema;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;

/** The Postgres schema that this service owns. */
@Singleton
final class GatewaySchema {
  @Produces
  Schema schema() {
    return new Schema("gateway");
  }
}
