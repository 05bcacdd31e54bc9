package io.talaria.gateway.chat;

import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.gateway.agents.AgentNames;
import io.talaria.gateway.http.Bodies;
import io.talaria.gateway.http.Client;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.turns.Relay;
import io.talaria.gateway.turns.Relay.OnHangUp;
import io.talaria.gateway.turns.RunStream;
import io.talaria.gateway.turns.Turns;
import io.talaria.proto.RunEvent;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.io.InputStream;
import java.util.function.Consumer;

@Path("/v1/chat/completions")
@RunOnVirtualThread
public class ChatCompletionsResource {
  private final Turns turns;
  private final Relay relay;
  private final AgentNames names;

  ChatCompletionsResource(Turns turns, Relay relay, AgentNames names) {
    this.turns = turns;
    this.relay = relay;
    this.names = names;
  }

  @POST
  public void createChatCompletion(InputStream bytes, RoutingContext http) {
    Field body = Bodies.json(bytes);
    var client = new Client(http);
    ChatRequest request = ChatRequest.read(body, client, names);
    RunStream run = turns.start(request.start(), body, client);
    String model = names.modelOf(run.run().getAgent());
    OnHangUp onHangUp = OnHangUp.stopUnlessKeyed(client);

    if (request.stream()) {
      var chunks = new ChunkRenderer(client, run.run(), model, request.usageChunk());
      relay.stream(run, client, onHangUp, chunks);
      return;
    }
    var reasoning = new StringBuilder();
    var paragraphs = new Paragraphs();
    Consumer<RunEvent> reader =
        event -> {
          if (event.hasToolStarted()) {
            paragraphs.end();
          } else if (event.hasReasoning()) {
            reasoning.append(paragraphs.next(event.getReasoning()));
          }
        };
    relay
        .await(run, client, onHangUp, reader)
        .map(ended -> Completion.of(Relay.completed(ended, client), model, reasoning.toString()))
        .ifPresent(completion -> send(completion, client));
  }

  private static void send(Completion completion, Client client) {
    if (completion.hermes() != null) {
      client.setHeader("X-Hermes-Completed", "false");
      client.setHeader("X-Hermes-Partial", "true");
      client.setHeader("X-Hermes-Error", completion.hermes().error());
    }
    client.send(completion);
  }
}
