package io.talaria.gateway.responses;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import io.talaria.gateway.http.Json;
import io.talaria.proto.Run;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a response must remember of its request, beyond the run's own spec. It is stored as the
 * run's surface data.
 *
 * @param systemMessages those of the input and of earlier responses' inputs. Unlike {@code
 *     instructions}, they are inherited
 * @param hostedCalls whether the agent's tools are shown as {@code mcp_call} items
 */
@JsonIgnoreProperties(ignoreUnknown = true)
record Echo(
    @Nullable String instructions,
    List<String> systemMessages,
    @Nullable String previousResponseId,
    @Nullable String conversation,
    boolean background,
    boolean hostedCalls,
    Map<String, String> metadata,
    @Nullable String user,
    @Nullable String safetyIdentifier,
    @Nullable String promptCacheKey) {

  private static final String KEY = "response";

  /** Empty if the run came through another API. */
  static Optional<Echo> of(Run run) {
    JsonNode stored = Json.readOrMissing(run.getSpec().getSurfaceData().toStringUtf8()).path(KEY);
    return stored.isObject()
        ? Optional.of(Json.MAPPER.convertValue(stored, Echo.class))
        : Optional.empty();
  }

  ByteString toSurfaceData() {
    return ByteString.copyFromUtf8(Json.write(Map.of(KEY, this)));
  }
}
