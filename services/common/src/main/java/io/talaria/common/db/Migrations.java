package io.talaria.common.db;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.sql.SQLException;
import java.time.Duration;
import javax.sql.DataSource;
import org.eclipse.microprofile.config.Config;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.jboss.logging.Logger;
import org.postgresql.ds.PGSimpleDataSource;

/**
 * Brings each schema in this process up to date, before anything else starts. Other replicas, older
 * or newer, may be starting or serving meanwhile.
 */
@Singleton
final class Migrations {
  private static final Logger LOG = Logger.getLogger(Migrations.class);
  private static final String LOCK_NOT_AVAILABLE = "55P03";
  private static final Duration PAUSE = Duration.ofSeconds(2);

  void migrate(
      @Observes @Priority(0) StartupEvent event,
      Instance<Schema> schemas,
      Config config,
      PostgresTls tls)
      throws SQLException {
    for (Schema schema : schemas) {
      Flyway flyway =
          Flyway.configure()
              .dataSource(database(config, tls))
              .schemas(schema.name())
              .locations("classpath:db/" + schema.name())
              .failOnMissingLocations(true)
              .connectRetries(30)
              .connectRetriesInterval(1)
              // Waits for as long as another replica migrates.
              .lockRetryCount(-1)
              .load();
      while (!tryToMigrate(flyway)) {
        LOG.warnf("A long transaction holds up the migration of %s. Trying again.", schema.name());
        Uninterruptibles.sleepUninterruptibly(PAUSE);
      }
    }
  }

  private static DataSource database(Config config, PostgresTls tls) throws SQLException {
    var database = new PGSimpleDataSource();
    database.setUrl("jdbc:" + config.getValue("quarkus.datasource.reactive.url", String.class));
    database.setUser(config.getValue("quarkus.datasource.username", String.class));
    database.setPassword(config.getValue("quarkus.datasource.password", String.class));
    // Every query on a table queues behind an ALTER that waits for it, so it may not wait long.
    database.setOptions("-c lock_timeout=1s");
    for (var property : tls.jdbcProperties().entrySet()) {
      database.setProperty(property.getKey(), property.getValue());
    }
    return database;
  }

  private static boolean tryToMigrate(Flyway flyway) {
    try {
      flyway.migrate();
      return true;
    } catch (FlywayException failure) {
      if (Throwables.getRootCause(failure) instanceof SQLException refusal
          && LOCK_NOT_AVAILABLE.equals(refusal.getSQLState())) {
        return false;
      }
      throw failure;
    }
  }
}
