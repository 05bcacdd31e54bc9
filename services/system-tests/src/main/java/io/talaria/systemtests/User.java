package io.talaria.systemtests;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.restassured.specification.RequestSpecification;
import io.talaria.proto.Caller;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.Map;

/** Someone who calls a running product, with a key and perhaps more headers. */
public record User(
    Product product, String tenant, String name, String key, Map<String, String> headers) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** For a frontend's key: the end user whom it calls by this id. */
  public User actingFor(String id) {
    return new User(
        product, tenant, "frontend:" + name + ":" + id, key, Map.of("X-OpenWebUI-User-Id", id));
  }

  /** A JSON request. */
  public RequestSpecification api() {
    return product.anonymous().header("Authorization", "Bearer " + key).headers(headers);
  }

  /** Posts a body, which is JSON text or a value to write as JSON, and reads events in answer. */
  public EventStream stream(String path, Object body) {
    try {
      String text = body instanceof String json ? json : JSON.writeValueAsString(body);
      return EventStream.open(
          request(path)
              .header("Content-Type", "application/json")
              .POST(HttpRequest.BodyPublishers.ofString(text, UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A request for {@link EventStream#open}. */
  public HttpRequest.Builder request(String path) {
    var request =
        HttpRequest.newBuilder(URI.create(product.url() + path))
            .header("Authorization", "Bearer " + key);
    headers.forEach(request::header);
    return request;
  }

  /** This user in an RPC, with the capability "chat". */
  public Caller caller() {
    return Caller.newBuilder().setTenant(tenant).setUser(name).addCapabilities("chat").build();
  }
}
