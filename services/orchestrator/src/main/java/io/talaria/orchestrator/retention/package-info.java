/** Erases runs and sessions, when asked to and when their time is up. */
@NullMarked
package io.talaria.orchestrator.retention;

import org.jspecify.annotations.NullMarked;
