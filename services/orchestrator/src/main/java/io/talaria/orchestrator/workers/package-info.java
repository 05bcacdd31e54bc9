/** Claims runs, holds their leases, and connects each one's loop to the other services. */
@NullMarked
package io.talaria.orchestrator.workers;

import org.jspecify.annotations.NullMarked;
