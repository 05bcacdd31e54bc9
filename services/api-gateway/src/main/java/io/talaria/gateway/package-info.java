/** All public HTTP. */
@NullMarked
package io.talaria.gateway;

import org.jspecify.annotations.NullMarked;
