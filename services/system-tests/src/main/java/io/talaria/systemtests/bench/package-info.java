/** The benchmark behind {@code make bench}. */
@NullMarked
package io.talaria.systemtests.bench;

import org.jspecify.annotations.NullMarked;
