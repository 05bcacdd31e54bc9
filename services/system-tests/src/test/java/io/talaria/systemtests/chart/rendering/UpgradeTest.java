package io.talaria.systemtests.chart.rendering;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.talaria.systemtests.chart.Release;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs Helm's {@code lookup} against an API server that knows only Secrets. */
class UpgradeTest {
  private static final Map<String, String> DISCOVERY =
      Map.of(
          "/version", "{\"major\": \"1\", \"minor\": \"33\", \"gitVersion\": \"v1.33.0\"}",
          "/api", "{\"kind\": \"APIVersions\", \"versions\": [\"v1\"]}",
          "/apis", "{\"kind\": \"APIGroupList\", \"groups\": []}",
          "/api/v1",
              """
              {"kind": "APIResourceList", "groupVersion": "v1", "resources": [
                {"name": "secrets", "kind": "Secret", "namespaced": true, "verbs": ["get"]}]}
              """);

  @TempDir Path scratch;

  @Test
  void generatedSecretsAreKeptAndAKeyThatIsNewIsAdded() throws IOException {
    Release first = render(List.of());
    Map<String, String> secrets = first.get(Secret.class, "talaria-secrets").getData();
    String dropped = secrets.remove("redis-password");

    Release second = render(first.all(Secret.class));

    assertThat(second.get(Secret.class, "talaria-secrets").getData())
        .containsAllEntriesOf(secrets)
        .hasEntrySatisfying(
            "redis-password", fresh -> assertThat(fresh).isNotEmpty().isNotEqualTo(dropped));
    assertThat(second.get(Secret.class, "talaria-service-tls").getData())
        .isEqualTo(first.get(Secret.class, "talaria-service-tls").getData());
  }

  private Release render(List<Secret> existing) throws IOException {
    var answers = new HashMap<>(DISCOVERY);
    for (Secret secret : existing) {
      answers.put(
          "/api/v1/namespaces/agents/secrets/" + secret.getMetadata().getName(),
          new KubernetesSerialization().asJson(secret));
    }
    var server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String answer = answers.get(exchange.getRequestURI().getPath());
          exchange.getResponseHeaders().set("Content-Type", "application/json");
          exchange.sendResponseHeaders(answer == null ? 404 : 200, answer == null ? -1 : 0);
          if (answer != null) {
            exchange.getResponseBody().write(answer.getBytes(UTF_8));
          }
          exchange.close();
        });
    server.start();
    try {
      String kubeConfig =
          """
          clusters: [{name: fake, cluster: {server: "http://127.0.0.1:%d"}}]
          contexts: [{name: fake, context: {cluster: fake}}]
          current-context: fake
          """
              .formatted(server.getAddress().getPort());
      return Release.in(
          Files.writeString(scratch.resolve("kubeconfig"), kubeConfig),
          "serviceTls: {enabled: true}");
    } finally {
      server.stop(0);
    }
  }
}
