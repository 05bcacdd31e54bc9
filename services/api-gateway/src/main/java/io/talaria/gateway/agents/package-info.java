/** A tenant's agents, as models to chat with and as things to manage. */
@NullMarked
package io.talaria.gateway.agents;

import org.jspecify.annotations.NullMarked;
