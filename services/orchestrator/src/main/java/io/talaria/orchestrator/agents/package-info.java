/** A tenant's agents and their configs. */
@NullMarked
package io.talaria.orchestrator.agents;

import org.jspecify.annotations.NullMarked;
