/** Hermes's Sessions API. */
@NullMarked
package io.talaria.gateway.sessions;

import org.jspecify.annotations.NullMarked;
