/** Makes any stored history one that a strict provider accepts. */
@NullMarked
package io.talaria.providers.history;

import org.jspecify.annotations.NullMarked;
