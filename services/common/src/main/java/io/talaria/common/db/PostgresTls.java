package io.talaria.common.db;

import io.quarkus.arc.Unremovable;
import io.quarkus.reactive.pg.client.PgPoolCreator;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.TrustOptions;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import io.vertx.sqlclient.Pool;
import jakarta.inject.Singleton;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.TrustManagerFactory;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Gives the reactive pool and JDBC, whose modes differ in meaning, the same TLS as libpq has. */
@Singleton
@Unremovable
final class PostgresTls implements PgPoolCreator {
  enum Mode {
    DISABLE,
    /** Encrypts, and believes any server. */
    REQUIRE,
    VERIFY_FULL
  }

  private final Optional<Mode> mode;
  private final Optional<String> authority;

  /** Without a mode, the URL decides. */
  PostgresTls(
      @ConfigProperty(name = "talaria.postgres.ssl-mode") Optional<Mode> mode,
      @ConfigProperty(name = "talaria.postgres.ca") Optional<String> authority) {
    this.mode = mode.or(() -> authority.map(_ -> Mode.VERIFY_FULL));
    this.authority = authority;
  }

  @Override
  public Pool create(Input input) {
    List<PgConnectOptions> servers = input.pgConnectOptionsList();
    mode.ifPresent(chosen -> servers.forEach(server -> secure(server, chosen)));
    return PgBuilder.pool()
        .using(input.vertx())
        .with(input.poolOptions())
        .connectingTo(List.copyOf(servers))
        .build();
  }

  private PgConnectOptions secure(PgConnectOptions server, Mode mode) {
    return switch (mode) {
      case DISABLE -> server.setSslMode(SslMode.DISABLE);
      case REQUIRE -> server.setSslMode(SslMode.REQUIRE).setTrustAll(true);
      case VERIFY_FULL ->
          server
              .setSslMode(SslMode.VERIFY_FULL)
              .setHostnameVerificationAlgorithm("HTTPS")
              .setTrustOptions(trusted());
    };
  }

  private TrustOptions trusted() {
    if (authority.isPresent()) {
      return new PemTrustOptions().addCertPath(authority.get());
    }
    try {
      var ofTheJvm = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      ofTheJvm.init((KeyStore) null);
      return TrustOptions.wrap(ofTheJvm);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Cannot read the JVM's trust store.", e);
    }
  }

  Map<String, String> jdbcProperties() {
    if (mode.isEmpty()) {
      return Map.of();
    }
    return switch (mode.get()) {
      case DISABLE -> Map.of("sslmode", "disable");
      case REQUIRE -> Map.of("sslmode", "require");
      case VERIFY_FULL ->
          authority.isPresent()
              ? Map.of("sslmode", "verify-full", "sslrootcert", authority.get())
              : Map.of(
                  "sslmode", "verify-full",
                  "sslfactory", "org.postgresql.ssl.DefaultJavaSSLFactory");
    };
  }
}
