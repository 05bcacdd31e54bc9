/** The orchestrator's gRPC services. */
@NullMarked
package io.talaria.orchestrator.rpc;

import org.jspecify.annotations.NullMarked;
