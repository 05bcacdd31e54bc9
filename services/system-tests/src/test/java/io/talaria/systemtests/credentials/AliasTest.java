package io.talaria.systemtests.credentials;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsServer;
import io.talaria.proto.DescribeSandboxRequest;
import io.talaria.proto.SandboxesGrpc;
import io.talaria.systemtests.PrivateApi;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.Tenant;
import io.talaria.systemtests.User;
import io.talaria.systemtests.model.Reply;
import java.io.IOException;
import java.io.OutputStream;
import java.sql.SQLException;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An agent calls an API that gives its credential away in every way that it can. */
class AliasTest {
  private static final String ALIAS = "http://tracker.talaria.internal";

  private final Product product = Product.shared();
  private final Tenant tenant = product.newTenant();
  private final User admin = tenant.newAdmin();
  private final String value = "k/" + UUID.randomUUID();
  private final String masked = "Bearer " + "*".repeat(value.length());
  private final List<Headers> received = new CopyOnWriteArrayList<>();
  private final List<Headers> receivedElsewhere = new CopyOnWriteArrayList<>();
  private HttpsServer api;
  private HttpsServer elsewhere;

  @BeforeEach
  void start() throws IOException {
    api = PrivateApi.serve(PrivateApi.HOST, this::answer);
    elsewhere =
        PrivateApi.serve(
            PrivateApi.HOST_WITHOUT_CERTIFICATE,
            exchange -> {
              receivedElsewhere.add(exchange.getRequestHeaders());
              exchange.sendResponseHeaders(204, -1);
              exchange.close();
            });
    var operator = admin.caller().toBuilder().addCapabilities("operator");
    assumeTrue(
        SandboxesGrpc.newBlockingStub(product.rpc("sandbox-runner"))
            .describeSandbox(DescribeSandboxRequest.newBuilder().setCaller(operator).build())
            .getIsolated(),
        "bwrap cannot run");
    register(Map.of("description", "Issues, née tickets"));
  }

  @AfterEach
  void stop() {
    api.stop(0);
    elsewhere.stop(0);
  }

  @Test
  void anAgentFindsTheAliasAndCallsItWithTheCredentialInPlaceOfItsOwn() {
    String output =
        run(
            "curl -s talaria.internal; curl -s -H 'Authorization: mine' -H 'Host: other.example' -r 0-9 -d hello "
                + ALIAS
                + "/body");

    assertThat(output)
        .contains(ALIAS + " stands for https://" + hostOf(api) + " (Issues, née tickets)")
        .endsWith("hello");
    assertThat(received.getFirst().get("Authorization")).containsExactly("Bearer " + value);
    assertThat(received.getFirst().get("Host")).containsExactly(hostOf(api));
    assertThat(received.getFirst().containsKey("Range")).isFalse();
  }

  @Test
  void largeBodiesPassWithALengthOrInChunks() {
    String script =
        """
        head -c 3000000 /dev/urandom >body
        curl -sS --data-binary @body %1$s/body | cmp - body && echo sized
        curl -sS -T - %1$s/body <body | cmp - body && echo chunked
        """;

    assertThat(run(script.formatted(ALIAS))).isEqualTo("sized\nchunked");
  }

  @Test
  void anEchoIsMaskedInHeadersInPiecesAndCompressedAndLoggedNowhere() {
    assertThat(run("curl -sS " + ALIAS + "/pieces; echo; curl -sS " + ALIAS + "/gzip"))
        .isEqualTo(masked + "\n" + masked);
    assertThat(
            run(
                "curl -sSi %1$s/header; curl -sS %1$s/brotli; curl -sS -X TRACE %1$s"
                    .formatted(ALIAS)))
        .contains("echo: " + masked, "cannot be checked", "TRACE is not passed on")
        .doesNotContain(value, "session=");
    assertThat(product.launcher().output()).doesNotContain(value);
  }

  @Test
  void anAnswerThatIsCutShortDoesNotLookWhole() {
    assertThat(run("curl -s " + ALIAS + "/cut; echo $?")).isEqualTo("18");
  }

  @Test
  void theCredentialDoesNotFollowARedirect() {
    assertThat(run("curl -sSLk -w '%{http_code}' " + ALIAS + "/redirect")).isEqualTo("204");

    assertThat(receivedElsewhere).singleElement().matches(it -> !it.containsKey("Authorization"));
  }

  @Test
  void aServerThatCannotProveItsNameOrIsPrivateAndNotNamedGetsNothing() {
    register(Map.of("host", hostOf(elsewhere)));
    assertThat(run("curl -s " + ALIAS)).contains("TLS with " + hostOf(elsewhere) + " failed");

    register(Map.of("host", product.url().replace("http://", "")));
    assertThat(run("curl -s " + ALIAS)).contains("is not a public address");
    assertThat(receivedElsewhere).isEmpty();
  }

  @Test
  void anotherTenantAnotherAgentAndADeletedSecretHaveNoAlias() {
    String script = "curl -s talaria.internal; curl -s " + ALIAS;

    assertThat(run(product.newTenant().newUser(), script)).contains("No API", "has no alias");
    register(Map.of("agents", List.of("other")));
    assertThat(run(script)).contains("No API", "has no alias");
    admin.api().delete("/api/secrets/tracker");
    assertThat(run(script)).contains("No API", "has no alias");
    assertThat(received).isEmpty();
  }

  @Test
  void aRowThatIsPointedAtAnotherServerDoesNotOpen() throws SQLException {
    try (var database = product.database();
        var update =
            database.prepareStatement("UPDATE sandbox.secrets SET host = ? WHERE tenant = ?")) {
      update.setString(1, PrivateApi.HOST_WITHOUT_CERTIFICATE);
      update.setString(2, tenant.name());
      update.execute();
    }

    assertThat(run("curl -s " + ALIAS)).contains("The secret was altered");
  }

  @Test
  void aSecretCanBeAPasswordOrGoInAHeaderOfItsOwn() {
    register(Map.of("username", "bot", "value", value + "\r\n"));
    assertThat(run("curl -s " + ALIAS + "/pieces")).matches("Basic \\*+");
    register(Map.of("header", "X-Api-Key"));
    run("curl -s " + ALIAS + "/body");

    assertThat(received.getFirst().getFirst("Authorization"))
        .isEqualTo("Basic " + Base64.getEncoder().encodeToString(("bot:" + value).getBytes(UTF_8)));
    assertThat(received.getLast().getFirst("X-Api-Key")).isEqualTo(value);
  }

  @Test
  void anAgentsListCoversAliasesToo() {
    String script = "curl -s -d reached " + ALIAS + "/body";

    assertThat(allow("https://a.example")).isEqualTo(400);
    assertThat(allow("*.example")).isEqualTo(200);
    assertThat(run(script)).contains("egress.allow");
    allow(PrivateApi.HOST);
    assertThat(run(script)).isEqualTo("reached");
  }

  private int allow(String host) {
    return admin
        .api()
        .body(Map.of("config", Map.of("egress", Map.of("allow", List.of(host)))))
        .patch("/api/agents/hermes-agent")
        .statusCode();
  }

  private void register(Map<String, ?> fields) {
    var body = new HashMap<String, Object>(Map.of("host", hostOf(api), "value", value));
    body.putAll(fields);
    admin.api().body(body).put("/api/secrets/tracker").then().statusCode(200);
  }

  private String run(String command) {
    return run(admin, command);
  }

  private String run(User user, String command) {
    var script =
        product
            .model()
            .script(
                Reply.call("terminal", Map.of("command", command)),
                Reply.from(
                    request -> Reply.text(request.lastToolResult().path("output").asText())));
    return user.api()
        .body(Product.chat(script.prompt("Go")))
        .post("/v1/chat/completions")
        .path("choices[0].message.content");
  }

  private void answer(HttpExchange exchange) throws IOException {
    received.add(exchange.getRequestHeaders());
    String credential = String.valueOf(exchange.getRequestHeaders().getFirst("Authorization"));
    byte[] echo = credential.getBytes(UTF_8);
    Headers headers = exchange.getResponseHeaders();
    OutputStream out = exchange.getResponseBody();
    switch (exchange.getRequestURI().getPath()) {
      case "/body" -> {
        byte[] body = exchange.getRequestBody().readAllBytes();
        exchange.sendResponseHeaders(200, body.length);
        out.write(body);
      }
      case "/pieces" -> {
        exchange.sendResponseHeaders(200, 0);
        for (byte piece : echo) {
          out.write(piece);
          out.flush();
        }
      }
      case "/gzip" -> {
        headers.add("Content-Encoding", "gzip");
        exchange.sendResponseHeaders(200, 0);
        try (var gzip = new GZIPOutputStream(out)) {
          gzip.write(echo);
        }
      }
      case "/brotli" -> {
        headers.add("Content-Encoding", "br");
        exchange.sendResponseHeaders(200, echo.length);
        out.write(echo);
      }
      case "/header" -> {
        headers.add("X-Echo", credential);
        headers.add("Set-Cookie", "session=1");
        exchange.sendResponseHeaders(204, -1);
      }
      case "/cut" -> {
        exchange.sendResponseHeaders(200, 0);
        out.write(echo, 0, echo.length - 1);
        out.flush();
        throw new IOException("The server dies");
      }
      default -> {
        headers.add("Location", "https://" + hostOf(elsewhere) + "/");
        exchange.sendResponseHeaders(307, -1);
      }
    }
    exchange.close();
  }

  private static String hostOf(HttpsServer server) {
    return server.getAddress().getAddress().getHostAddress() + ":" + server.getAddress().getPort();
  }
}
