/** The Responses API. A response is a run, and its body is rebuilt from the run's events. */
@NullMarked
package io.talaria.gateway.responses;

import org.jspecify.annotations.NullMarked;
