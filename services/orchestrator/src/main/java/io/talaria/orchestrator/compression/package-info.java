/** Keeps a history inside the model's context window, by summarising its older part. */
@NullMarked
package io.talaria.orchestrator.compression;

import org.jspecify.annotations.NullMarked;
