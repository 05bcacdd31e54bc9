package io.talaria.gateway.signin;

import io.talaria.proto.Caller;
import org.jspecify.annotations.Nullable;

/**
 * A user who may sign in.
 *
 * @param requestsPerMinute null unless their tenant has a limit of its own
 */
record Account(Caller caller, @Nullable Integer requestsPerMinute) {}
