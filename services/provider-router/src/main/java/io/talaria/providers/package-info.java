/** The Models service: one reply from whichever provider a model name stands for. */
@NullMarked
package io.talaria.providers;

import org.jspecify.annotations.NullMarked;
