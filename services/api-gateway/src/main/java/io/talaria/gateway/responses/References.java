package io.talaria.gateway.responses;

import io.talaria.common.problems.ProblemException;
import io.talaria.gateway.http.Client;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.http.Json;
import io.talaria.gateway.responses.ItemId.Origin;
import io.talaria.proto.Problem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Resolves one request's {@code item_reference} items, reading each response once. */
final class References {
  private static final int MAX_RESPONSES = 2_000;

  private record Source(String runId, boolean input) {}

  private final StoredResponses stored;
  private final Client client;
  private final Map<Source, List<Item>> sources = new HashMap<>();
  private long chars;

  References(StoredResponses stored, Client client) {
    this.stored = stored;
    this.client = client;
  }

  /** The item, as if the client had sent it whole. */
  Field resolve(Field reference) {
    Field id = reference.get("id");
    Item item =
        ItemId.parse(id.text())
            .flatMap(this::find)
            .filter(found -> found.id().equals(id.text()))
            .orElseThrow(() -> notFound(id));
    // A reference is a few bytes, so the limit on a body's size does not bound what it stands for.
    chars += Json.write(item).length();
    if (sources.size() > MAX_RESPONSES || chars > 32 << 20) {
      throw id.invalid(
          "too_many_references",
          "takes the references past 2,000 responses or 32 MiB. Use previous_response_id");
    }
    return new Field(reference.path(), Json.MAPPER.valueToTree(item));
  }

  private Optional<Item> find(ItemId id) {
    var source = new Source(id.runId(), id.origin() == Origin.INPUT);
    return sources.computeIfAbsent(source, this::read).stream().skip(id.index()).findFirst();
  }

  private List<Item> read(Source source) {
    return stored
        .find(source.runId)
        .map(response -> source.input ? stored.input(response) : stored.output(response, client))
        .orElse(List.of());
  }

  private static ProblemException notFound(Field id) {
    return new ProblemException(
        Problem.newBuilder()
            .setKind(Problem.Kind.NOT_FOUND)
            .setCode("item_not_found")
            .setParam(id.path())
            .setMessage(
                id.path() + " names no item of a stored, finished response. Send the item itself.")
            .build());
  }
}
