package io.talaria.orchestrator.commands;

import io.talaria.orchestrator.agents.AgentProfile;
import io.talaria.proto.Caller;
import io.talaria.proto.Session;

/**
 * Where a command was typed.
 *
 * @param head the newest run of the history that the user sees; empty if there is none
 */
public record Scene(Caller caller, AgentProfile agent, Session session, String head) {}
