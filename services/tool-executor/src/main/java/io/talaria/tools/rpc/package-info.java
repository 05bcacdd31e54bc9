/** The Tools gRPC service. */
@NullMarked
package io.talaria.tools.rpc;

import org.jspecify.annotations.NullMarked;
