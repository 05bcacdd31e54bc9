/** The span and the metrics of each call to a model. */
@NullMarked
package io.talaria.providers.telemetry;

import org.jspecify.annotations.NullMarked;
