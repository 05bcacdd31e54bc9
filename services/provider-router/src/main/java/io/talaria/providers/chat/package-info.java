/** The Chat Completions transport, with the liberties that compatible servers take. */
@NullMarked
package io.talaria.providers.chat;

import org.jspecify.annotations.NullMarked;
