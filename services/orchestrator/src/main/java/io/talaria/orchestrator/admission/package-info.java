/** Accepts a run: finds the session and parent that it continues, and commits it. */
@NullMarked
package io.talaria.orchestrator.admission;

import org.jspecify.annotations.NullMarked;
