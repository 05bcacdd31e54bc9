package io.talaria.systemtests;

import java.util.Map;
import java.util.UUID;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.kafka.KafkaContainer;
import org.testcontainers.lifecycle.Startables;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** One product's servers under {@code make test INFRA=containers}, in the embedded versions. */
final class Containers implements AutoCloseable {
  private static final int REDIS_PORT = 6379;

  private final PostgreSQLContainer postgres =
      new PostgreSQLContainer("postgres:17").withPassword(UUID.randomUUID().toString());
  private final KafkaContainer kafka = new KafkaContainer("apache/kafka:4.1.2");
  private final GenericContainer<?> redis =
      new GenericContainer<>("redis:6.2").withExposedPorts(REDIS_PORT);

  static boolean areWanted() {
    String infra = System.getProperty("talaria.infra", "embedded");
    return switch (infra) {
      case "embedded" -> false;
      case "containers" -> true;
      default ->
          throw new IllegalArgumentException(
              "INFRA is '" + infra + "'. Set it to embedded or containers.");
    };
  }

  /** Starts those that are not running, and returns the variables that point Talaria at them. */
  Map<String, String> start() {
    Startables.deepStart(postgres, kafka, redis).join();
    return Map.of(
        "TALARIA_POSTGRES_URL",
        "postgresql://%s:%d/%s"
            .formatted(
                postgres.getHost(), postgres.getFirstMappedPort(), postgres.getDatabaseName()),
        "TALARIA_POSTGRES_USER",
        postgres.getUsername(),
        "TALARIA_POSTGRES_PASSWORD",
        postgres.getPassword(),
        "TALARIA_KAFKA_SERVERS",
        kafka.getBootstrapServers(),
        "TALARIA_REDIS_URL",
        "redis://" + redis.getHost() + ":" + redis.getMappedPort(REDIS_PORT));
  }

  @Override
  public void close() {
    postgres.stop();
    kafka.stop();
    redis.stop();
  }
}
