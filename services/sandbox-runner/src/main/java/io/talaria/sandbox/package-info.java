/** The Sandboxes service: which backend serves a caller, and which sandboxes are awake. */
@NullMarked
package io.talaria.sandbox;

import org.jspecify.annotations.NullMarked;
