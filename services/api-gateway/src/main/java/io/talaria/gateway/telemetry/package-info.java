/** The span and the metrics of each request, and how soon its run starts and speaks. */
@NullMarked
package io.talaria.gateway.telemetry;

import org.jspecify.annotations.NullMarked;
