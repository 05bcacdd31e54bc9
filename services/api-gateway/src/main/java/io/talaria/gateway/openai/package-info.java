/** Reads the parts of a request that OpenAI's two APIs have in common. */
@NullMarked
package io.talaria.gateway.openai;

import org.jspecify.annotations.NullMarked;
