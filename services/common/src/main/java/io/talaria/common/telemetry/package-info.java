/** Traces, metrics and the ids in logs. docs/observability.md lists what is recorded. */
@NullMarked
package io.talaria.common.telemetry;

import org.jspecify.annotations.NullMarked;
