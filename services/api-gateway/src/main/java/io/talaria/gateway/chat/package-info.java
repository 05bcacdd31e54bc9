/** The Chat Completions API. */
@NullMarked
package io.talaria.gateway.chat;

import org.jspecify.annotations.NullMarked;
