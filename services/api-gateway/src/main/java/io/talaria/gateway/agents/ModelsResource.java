package io.talaria.gateway.agents;

import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.gateway.http.Listing;
import io.talaria.gateway.signin.EndUserOptional;
import io.talaria.gateway.signin.SignedIn;
import io.talaria.gateway.turns.Orchestrator;
import io.talaria.proto.Agent;
import io.talaria.proto.AgentRef;
import io.talaria.proto.ListAgentsRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The agents that the caller may use, as OpenAI's models. */
@Path("/v1/models")
@RunOnVirtualThread
public class ModelsResource {
  public record Model(
      String id,
      String object,
      long created,
      String ownedBy,
      List<String> permission,
      String root,
      @Nullable String parent) {}

  private final Orchestrator orchestrator;
  private final SignedIn signedIn;
  private final AgentNames names;

  ModelsResource(Orchestrator orchestrator, SignedIn signedIn, AgentNames names) {
    this.orchestrator = orchestrator;
    this.signedIn = signedIn;
    this.names = names;
  }

  // Open WebUI lists models for nobody when it fills its cache at start-up.
  @GET
  @EndUserOptional
  public Listing<Model> listModels() {
    var request = ListAgentsRequest.newBuilder().setCaller(signedIn.caller()).build();
    var agents = Orchestrator.repeating(() -> orchestrator.agents().listAgents(request));
    return Listing.of(agents.getAgentsList().stream().map(this::model).toList());
  }

  @GET
  @Path("{model}")
  public Model getModel(String model) {
    var ref = AgentRef.newBuilder().setCaller(signedIn.caller()).setName(names.agentOf(model));
    return model(Orchestrator.repeating(() -> orchestrator.agents().getAgent(ref.build())));
  }

  private Model model(Agent agent) {
    String id = names.modelOf(agent.getName());
    return new Model(id, "model", agent.getCreatedAtMillis() / 1000, "hermes", List.of(), id, null);
  }
}
