/** A run's steps and its ancestors', and what they mean to the model and to the loop. */
@NullMarked
package io.talaria.orchestrator.history;

import org.jspecify.annotations.NullMarked;
