package io.talaria.gateway.agents;

import jakarta.inject.Singleton;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** An agent's name is its model id, except that API_SERVER_MODEL_NAME renames the default one. */
@Singleton
public final class AgentNames {
  private static final String DEFAULT_AGENT = "hermes-agent";

  private final String defaultModel;

  AgentNames(@ConfigProperty(name = "talaria.api.model-name") String defaultModel) {
    this.defaultModel = defaultModel;
  }

  public String defaultModel() {
    return defaultModel;
  }

  public String agentOf(String model) {
    return model.equals(defaultModel) ? DEFAULT_AGENT : model;
  }

  public String modelOf(String agent) {
    return agent.equals(DEFAULT_AGENT) ? defaultModel : agent;
  }
}
