/**
 * gRPC between services: channels, mutual authentication, and blocking handlers on virtual threads.
 */
@NullMarked
package io.talaria.common.rpc;

import org.jspecify.annotations.NullMarked;
