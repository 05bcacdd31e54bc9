package io.talaria.common.db;

import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.config.Config;
import org.flywaydb.core.Flyway;

/** Brings each schema in this process up to date, before anything else starts. */
@Singleton
final class Migrations {
  void migrate(@Observes @Priority(0) StartupEvent event, Instance<Schema> schemas, Config config) {
    for (Schema schema : schemas) {
      Flyway.configure()
          .dataSource(
              "jdbc:" + config.getValue("quarkus.datasource.reactive.url", String.class),
              config.getValue("quarkus.datasource.username", String.class),
              config.getValue("quarkus.datasource.password", String.class))
          .schemas(schema.name())
          .locations("classpath:db/" + schema.name())
          .failOnMissingLocations(true)
          .connectRetries(30)
          .connectRetriesInterval(1)
          .load()
          .migrate();
    }
  }
}
