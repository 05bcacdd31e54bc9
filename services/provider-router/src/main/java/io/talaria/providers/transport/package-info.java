/** What a wire API must offer, and the words in which it reports failure. */
@NullMarked
package io.talaria.providers.transport;

import org.jspecify.annotations.NullMarked;
