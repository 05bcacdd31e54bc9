package io.talaria.gateway.responses;

import com.google.common.primitives.Longs;
import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.common.problems.ProblemException;
import io.talaria.gateway.agents.AgentNames;
import io.talaria.gateway.http.Bodies;
import io.talaria.gateway.http.Client;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.responses.StoredResponses.Stored;
import io.talaria.gateway.turns.Relay;
import io.talaria.gateway.turns.Relay.OnHangUp;
import io.talaria.gateway.turns.RunStream;
import io.talaria.gateway.turns.Turns;
import io.talaria.proto.Run;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

@Path("/v1/responses")
@RunOnVirtualThread
public class ResponsesResource {
  private static final int MAX_PAGE = 100;

  private record Deleted(String id, String object, boolean deleted) {}

  private final Turns turns;
  private final Relay relay;
  private final AgentNames names;
  private final StoredResponses stored;

  ResponsesResource(Turns turns, Relay relay, AgentNames names, StoredResponses stored) {
    this.turns = turns;
    this.relay = relay;
    this.names = names;
    this.stored = stored;
  }

  @POST
  public void createResponse(InputStream bytes, RoutingContext http) {
    Field body = Bodies.json(bytes);
    var client = new Client(http);
    ResponseRequest request = ResponseRequest.read(body, client, names, stored);
    RunStream run = turns.start(request.start(), body, client);
    // After a repeated Idempotency-Key this is the first request's.
    var response = new Stored(run.run(), Echo.of(run.run()).orElse(request.echo()));
    boolean background = response.echo().background();
    OnHangUp onHangUp = background ? OnHangUp.GO_ON : OnHangUp.stopUnlessKeyed(client);

    if (request.stream()) {
      EventRenderer events = renderer(response, client, EventRenderer.FROM_START);
      if (background) {
        events.begin();
      }
      relay.stream(run, client, onHangUp, events);
    } else if (background) {
      run.close();
      client.send(body(response.run(), response.echo(), stored.output(response, client)));
    } else {
      var output = new Output(response.run(), response.echo(), Output.Listener.NONE);
      relay
          .await(run, client, onHangUp, output::accept)
          .map(it -> it.getStatus() == Run.Status.FAILED ? Relay.completed(it, client) : it)
          .ifPresent(ended -> client.send(body(ended, response.echo(), output.items())));
    }
  }

  @GET
  @Path("/{id}")
  public void getResponse(
      @PathParam("id") String id,
      @QueryParam("stream") boolean stream,
      @QueryParam("starting_after") @Nullable String startingAfter,
      RoutingContext http) {
    var client = new Client(http);
    Stored response = stored.get(id);
    if (!stream) {
      client.send(body(response.run(), response.echo(), stored.output(response, client)));
      return;
    }
    long seen =
        startingAfter == null
            ? EventRenderer.FROM_START
            : number("starting_after", startingAfter, EventRenderer.FROM_START, Integer.MAX_VALUE);
    if (seen != EventRenderer.FROM_START && !response.echo().background()) {
      throw ProblemException.invalid(
          "stream_not_resumable",
          "starting_after",
          "Only a background response can be resumed. Leave out starting_after to replay it.");
    }
    RunStream run = stored.watch(response);
    EventRenderer events = renderer(response, client, seen);
    events.begin();
    relay.stream(run, client, OnHangUp.GO_ON, events);
  }

  @DELETE
  @Path("/{id}")
  public void deleteResponse(@PathParam("id") String id, RoutingContext http) {
    new Client(http).send(new Deleted(Response.idOf(stored.delete(id)), "response", true));
  }

  /** Answers once the response has ended, so that its status is final. */
  @POST
  @Path("/{id}/cancel")
  public void cancelResponse(@PathParam("id") String id, RoutingContext http) {
    var client = new Client(http);
    Stored response = stored.get(id);
    stored.stop(response);
    var output = new Output(response.run(), response.echo(), Output.Listener.NONE);
    relay
        .await(stored.watch(response), client, OnHangUp.GO_ON, output::accept)
        .ifPresent(ended -> client.send(body(ended, response.echo(), output.items())));
  }

  @GET
  @Path("/{id}/input_items")
  public void listInputItems(
      @PathParam("id") String id,
      @QueryParam("after") @Nullable String after,
      @QueryParam("limit") @DefaultValue("20") String limit,
      @QueryParam("order") @DefaultValue("desc") String order,
      RoutingContext http) {
    List<Item> items = stored.input(stored.get(id));
    List<Item> ordered =
        switch (order) {
          case "asc" -> items;
          case "desc" -> items.reversed();
          default ->
              throw ProblemException.invalid(
                  "invalid_value", "order", "order must be asc or desc.");
        };
    int size = (int) number("limit", limit, 1, MAX_PAGE);
    new Client(http).send(InputListing.page(ordered, after, size));
  }

  private EventRenderer renderer(Stored response, Client client, long startingAfter) {
    String model = names.modelOf(response.run().getAgent());
    return new EventRenderer(client, response.run(), response.echo(), model, startingAfter);
  }

  private Response body(Run run, Echo echo, List<Item> output) {
    Settings settings = Settings.of(run.getSpec(), echo, false);
    return Response.of(run, names.modelOf(run.getAgent()), settings, output);
  }

  private static long number(String name, String text, long min, long max) {
    Long number = Longs.tryParse(text);
    if (number == null || number < min || number > max) {
      throw ProblemException.invalid(
          "invalid_value",
          name,
          "%s must be a whole number from %d to %d.".formatted(name, min, max));
    }
    return number;
  }
}
