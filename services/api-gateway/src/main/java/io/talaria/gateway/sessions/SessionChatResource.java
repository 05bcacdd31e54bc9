package io.talaria.gateway.sessions;

import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.gateway.agents.AgentNames;
import io.talaria.gateway.http.Bodies;
import io.talaria.gateway.http.Client;
import io.talaria.gateway.http.Field;
import io.talaria.gateway.runs.HermesInput;
import io.talaria.gateway.runs.RunViews;
import io.talaria.gateway.runs.RunViews.Route;
import io.talaria.gateway.runs.RunViews.Tokens;
import io.talaria.gateway.signin.SignedIn;
import io.talaria.gateway.turns.Orchestrator;
import io.talaria.gateway.turns.Relay;
import io.talaria.gateway.turns.Relay.OnHangUp;
import io.talaria.gateway.turns.RunNames;
import io.talaria.gateway.turns.RunStream;
import io.talaria.gateway.turns.Turns;
import io.talaria.proto.Run;
import io.talaria.proto.Session;
import io.talaria.proto.SessionRef;
import io.talaria.proto.StartRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.io.InputStream;

/** A turn in a session that exists. */
@Path("/api/sessions")
@RunOnVirtualThread
public class SessionChatResource {
  record Said(String role, String content) {}

  private record Completion(
      String object,
      String sessionId,
      String runId,
      Said message,
      boolean partial,
      Tokens usage,
      Route runtime) {}

  private final Turns turns;
  private final Relay relay;
  private final Orchestrator orchestrator;
  private final SignedIn signedIn;
  private final AgentNames names;

  SessionChatResource(
      Turns turns, Relay relay, Orchestrator orchestrator, SignedIn signedIn, AgentNames names) {
    this.turns = turns;
    this.relay = relay;
    this.orchestrator = orchestrator;
    this.signedIn = signedIn;
    this.names = names;
  }

  @POST
  @Path("{sessionId}/chat")
  public void chatInSession(String sessionId, InputStream bytes, RoutingContext http) {
    Field body = Bodies.json(bytes);
    var client = new Client(http);
    RunStream run = turns.start(request(sessionId, body), body, client);
    relay
        .await(run, client, OnHangUp.stopUnlessKeyed(client), _ -> {})
        .ifPresent(ended -> client.send(completion(Relay.completed(ended, client))));
  }

  @POST
  @Path("{sessionId}/chat/stream")
  public void streamChatInSession(String sessionId, InputStream bytes, RoutingContext http) {
    Field body = Bodies.json(bytes);
    var client = new Client(http);
    StartRequest.Builder request = request(sessionId, body);
    request.getSpecBuilder().setParks(true);
    RunStream run = turns.start(request, body, client);
    var renderer = new SessionEventRenderer(client.events(), run.run());
    renderer.open(request.getInputList().getLast());
    // A page that reloads picks the run up again from its events.
    relay.stream(run, client, OnHangUp.GO_ON, renderer);
  }

  private StartRequest.Builder request(String sessionId, Field body) {
    var ref = SessionRef.newBuilder().setCaller(signedIn.caller()).setId(sessionId).build();
    Session session = Orchestrator.repeating(() -> orchestrator.sessions().getSession(ref));
    return HermesInput.read(body, names).setSessionId(session.getId());
  }

  private static Completion completion(Run run) {
    return new Completion(
        "hermes.session.chat.completion",
        run.getSessionId(),
        RunNames.of(run.getId()),
        new Said("assistant", run.getOutcome().getText()),
        RunViews.isPartial(run.getOutcome()),
        Tokens.of(run.getOutcome()),
        Route.of(run));
  }
}
