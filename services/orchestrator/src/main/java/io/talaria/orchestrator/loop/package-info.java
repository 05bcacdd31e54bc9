/** The agent loop. It knows no HTTP, gRPC, SQL or provider: those are passed in. */
@NullMarked
package io.talaria.orchestrator.loop;

import org.jspecify.annotations.NullMarked;
