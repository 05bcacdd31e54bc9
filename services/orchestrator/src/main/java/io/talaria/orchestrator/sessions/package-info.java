/** Sessions: named pointers to the newest run of a history. */
@NullMarked
package io.talaria.orchestrator.sessions;

import org.jspecify.annotations.NullMarked;
