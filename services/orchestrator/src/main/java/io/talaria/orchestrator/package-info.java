/** Agents, sessions, runs and the agent loop. */
@NullMarked
package io.talaria.orchestrator;

import org.jspecify.annotations.NullMarked;
