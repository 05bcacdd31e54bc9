/** A tenant's settings, and the export and erasure of what this service holds about it. */
@NullMarked
package io.talaria.orchestrator.tenants;

import org.jspecify.annotations.NullMarked;
