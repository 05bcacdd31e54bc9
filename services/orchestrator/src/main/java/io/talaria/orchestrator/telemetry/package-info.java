/** The span and the metrics of each run, and gauges of the work that is waiting. */
@NullMarked
package io.talaria.orchestrator.telemetry;

import org.jspecify.annotations.NullMarked;
