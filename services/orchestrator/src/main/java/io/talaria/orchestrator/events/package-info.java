/** A run's event stream: live through Redis, and rebuilt from its steps after any gap. */
@NullMarked
package io.talaria.orchestrator.events;

import org.jspecify.annotations.NullMarked;
