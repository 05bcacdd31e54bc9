/** Runs the calls of a model's reply: in what order, at most once, and until cancelled. */
@NullMarked
package io.talaria.tools.calls;

import org.jspecify.annotations.NullMarked;
