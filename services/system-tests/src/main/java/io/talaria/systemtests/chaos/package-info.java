/** The failure drill behind {@code make chaos}. */
@NullMarked
package io.talaria.systemtests.chaos;

import org.jspecify.annotations.NullMarked;
