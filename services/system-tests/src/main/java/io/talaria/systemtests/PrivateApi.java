package io.talaria.systemtests;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.Executors;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** HTTPS servers on loopback that the shared products let sandboxes reach, and trust. */
public final class PrivateApi {
  /** The one that the certificate is for. */
  public static final String HOST = "127.0.0.3";

  public static final String HOST_WITHOUT_CERTIFICATE = "127.0.0.4";

  private static final String PASSWORD = "password";
  private static final Once<PrivateApi> INSTANCE = new Once<>(PrivateApi::generate);

  private final SSLContext tls;
  private final Path certificate;

  private PrivateApi(SSLContext tls, Path certificate) {
    this.tls = tls;
    this.certificate = certificate;
  }

  /** Starts a server, which the caller stops. */
  public static HttpsServer serve(String host, HttpHandler handler) throws IOException {
    var server = HttpsServer.create(new InetSocketAddress(host, 0), 0, "/", handler);
    server.setHttpsConfigurator(new HttpsConfigurator(INSTANCE.get().tls));
    server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
    server.start();
    return server;
  }

  static Map<String, String> environment() {
    return Map.of(
        "TALARIA_SANDBOX_ALLOWED_HOSTS",
        HOST + "," + HOST_WITHOUT_CERTIFICATE,
        "TALARIA_SANDBOX_CA_FILE",
        INSTANCE.get().certificate.toString());
  }

  private static PrivateApi generate() {
    try {
      Path directory = Files.createTempDirectory("talaria-tls-");
      Path store = directory.resolve("keys.p12");
      Path pem = directory.resolve("certificate.pem");
      directory.toFile().deleteOnExit();
      store.toFile().deleteOnExit();
      pem.toFile().deleteOnExit();
      String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
      String command =
          "\"$0\" -genkeypair -alias api -keyalg EC -dname CN=api -ext san=ip:%s -storepass %s -keystore \"$1\" 2>/dev/null"
              .formatted(HOST, PASSWORD);
      if (!Commands.succeeds("sh", "-c", command, keytool, store.toString())) {
        throw new IOException("keytool made no key");
      }
      var keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
      Files.writeString(
          pem,
          "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
              .formatted(
                  Base64.getMimeEncoder().encodeToString(keys.getCertificate("api").getEncoded())));
      var managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      managers.init(keys, PASSWORD.toCharArray());
      var tls = SSLContext.getInstance("TLS");
      tls.init(managers.getKeyManagers(), null, null);
      return new PrivateApi(tls, pem);
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
