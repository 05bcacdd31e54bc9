/** Background work that repeats for as long as a service runs. */
@NullMarked
package io.talaria.common.chores;

import org.jspecify.annotations.NullMarked;
