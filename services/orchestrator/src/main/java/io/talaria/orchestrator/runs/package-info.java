/** Runs as Postgres holds them, and every change of their state. */
@NullMarked
package io.talaria.orchestrator.runs;

import org.jspecify.annotations.NullMarked;
