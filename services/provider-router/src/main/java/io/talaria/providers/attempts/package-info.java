/** The one retry layer, and the reply that its attempts build. */
@NullMarked
package io.talaria.providers.attempts;

import org.jspecify.annotations.NullMarked;
