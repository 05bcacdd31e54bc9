/** Starts runs and follows their events through outages, for each API to render in its own way. */
@NullMarked
package io.talaria.gateway.turns;

import org.jspecify.annotations.NullMarked;
