package io.talaria.systemtests.chart.running;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.talaria.systemtests.Checkout;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.chart.Release;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.PemKeyCertOptions;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Base64;
import java.util.Map;
import java.util.function.Function;
import javax.net.ssl.X509KeyManager;

/**
 * Stores that accept only TLS: a Kafka with SCRAM, and relays to the shared product's Postgres and
 * Redis. They borrow the certificate that the chart made for the services.
 */
final class SecuredStores implements AutoCloseable {
  static final String VALUES =
      """
      postgres:
        external:
          host: db.agents.svc.cluster.local
          port: 15432
          database: from_chart
          user: %s
          password: {existingSecret: stores, key: postgres}
          ca: {existingSecret: talaria-service-tls}
      redis:
        external:
          host: cache.agents.svc.cluster.local
          port: 16379
          password: {existingSecret: stores, key: redis}
          ca: {existingSecret: talaria-service-tls}
      kafka:
        external:
          servers: [talaria-kafka.agents.svc.cluster.local:9094]
          ca: {existingSecret: talaria-service-tls}
          sasl:
            mechanism: SCRAM-SHA-512
            jaasConfig: {existingSecret: stores}
      """
          .formatted(Product.shared().setting("TALARIA_POSTGRES_USER"));

  private static final Buffer POSTGRES_ASKS_FOR_TLS =
      Buffer.buffer().appendInt(8).appendInt(80877103);

  private final Product shared = Product.shared();
  private final URI postgres = URI.create(shared.setting("TALARIA_POSTGRES_URL"));
  private final Vertx vertx = Vertx.vertx();
  private final NetClient client = vertx.createNetClient();
  private final PemKeyCertOptions certificate;

  SecuredStores(Node node, Path scratch) throws Exception {
    Map<String, String> tls = node.secret("talaria-service-tls");
    certificate =
        new PemKeyCertOptions()
            .setCertValue(Buffer.buffer(tls.get("tls.crt")))
            .setKeyValue(Buffer.buffer(tls.get("tls.key")));
    URI redis = URI.create(shared.setting("TALARIA_REDIS_URL"));
    node.addSecret(
        "stores",
        Map.of(
            "postgres",
            shared.setting("TALARIA_POSTGRES_PASSWORD"),
            "redis",
            redis.getUserInfo() == null ? "" : redis.getUserInfo().substring(1),
            "sasl.jaas.config",
            "org.apache.kafka.common.security.scram.ScramLoginModule required"
                + " username=\"talaria\" password=\"secret\";"));
    administer("CREATE DATABASE from_chart");
    relay(node.addHost("db"), 15432, false, postgres, SecuredStores::startPostgresTls);
    relay(node.addHost("cache"), 16379, true, redis, _ -> Future.succeededFuture());
    startKafka(node, scratch, tls.get("tls.crt"));
  }

  Connection database() throws SQLException {
    return DriverManager.getConnection(
        "jdbc:" + postgres.resolve("/from_chart"),
        shared.setting("TALARIA_POSTGRES_USER"),
        shared.setting("TALARIA_POSTGRES_PASSWORD"));
  }

  private void relay(
      String address, int port, boolean tls, URI to, Function<NetSocket, Future<Void>> greeting) {
    vertx
        .createNetServer(new NetServerOptions().setSsl(tls).setKeyCertOptions(certificate))
        .connectHandler(
            caller ->
                greeting
                    .apply(caller)
                    .compose(
                        _ -> {
                          caller.pause();
                          return client.connect(to.getPort(), to.getHost());
                        })
                    .onSuccess(
                        store -> {
                          caller.pipeTo(store);
                          store.pipeTo(caller);
                        })
                    .onFailure(_ -> caller.close()))
        .listen(port, address)
        .toCompletionStage()
        .toCompletableFuture()
        .join();
  }

  private static Future<Void> startPostgresTls(NetSocket caller) {
    return Future.<Buffer>future(first -> caller.handler(first::tryComplete))
        .compose(
            first -> {
              if (!first.equals(POSTGRES_ASKS_FOR_TLS)) {
                return Future.failedFuture("The caller did not ask for TLS.");
              }
              caller.write("S");
              return caller.upgradeToSsl();
            });
  }

  /** The bundled broker's configuration, with one more listener. */
  private void startKafka(Node node, Path scratch, String chain) throws Exception {
    var keys = (X509KeyManager) certificate.getKeyManagerFactory(vertx).getKeyManagers()[0];
    // Kafka reads only PKCS #8, which is how Java encodes a key.
    byte[] key = keys.getPrivateKey(keys.chooseServerAlias("RSA", null, null)).getEncoded();
    Path keyStore =
        Files.writeString(
            scratch.resolve("kafka.pem"),
            "-----BEGIN PRIVATE KEY-----\n%s\n-----END PRIVATE KEY-----\n%s"
                .formatted(Base64.getEncoder().encodeToString(key), chain));
    String address = node.addHost("talaria-kafka");
    String bundled =
        Release.of("").get(ConfigMap.class, "talaria-kafka").getData().get("server.properties");
    String config =
        bundled
                .replace("127.0.0.1", address)
                .replace("CLIENTS://:", "SECURE://" + address + ":9094,CLIENTS://" + address + ":")
                .replace(
                    "advertised.listeners=",
                    "advertised.listeners=SECURE://talaria-kafka" + Node.DOMAIN + ":9094,")
                .replace("protocol.map=", "protocol.map=SECURE:SASL_SSL,")
                .replace("/var/lib", scratch.toString())
            + """
            ssl.keystore.type=PEM
            ssl.keystore.location=%s
            sasl.enabled.mechanisms=SCRAM-SHA-512
            listener.name.secure.scram-sha-512.sasl.jaas.config=\
            org.apache.kafka.common.security.scram.ScramLoginModule required;
            """
                .formatted(keyStore);
    String file = Files.writeString(scratch.resolve("server.properties"), config).toString();
    String jars = Checkout.ROOT + "/services/standalone/target/quarkus-app/lib/";
    String classpath = jars + "main/*:" + jars + "boot/*";
    Path log = Node.newLog("kafka");
    Process format =
        node.java(
            log,
            Map.of(),
            "-cp",
            classpath,
            "kafka.tools.StorageTool",
            "format",
            "--cluster-id=dGFsYXJpYS1idW5kbGVkIQ",
            "--config=" + file,
            "--add-scram=SCRAM-SHA-512=[name=talaria,password=secret]");
    assertThat(format.waitFor()).as(Files.readString(log)).isZero();
    node.java(log, Map.of(), "-cp", classpath, "kafka.Kafka", file);
  }

  private void administer(String statement) throws SQLException {
    try (Connection database = shared.database()) {
      database.createStatement().execute(statement);
    }
  }

  @Override
  public void close() throws SQLException {
    vertx.close().toCompletionStage().toCompletableFuture().join();
    administer("DROP DATABASE from_chart WITH (FORCE)");
  }
}
