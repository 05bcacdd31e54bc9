/** Which tools exist, and the way from a model's arguments to typed ones and back to JSON. */
@NullMarked
package io.talaria.tools.catalog;

import org.jspecify.annotations.NullMarked;
