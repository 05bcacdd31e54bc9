package io.talaria.sandbox;

import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;

/** How long a sandbox stays awake without a call. */
record IdleLimits(Duration withoutJobs, Duration withJobs) {
  boolean arePassed(Instant lastUsed, Instant now, BooleanSupplier hasJobs) {
    return lastUsed.plus(withJobs).isBefore(now)
        || (lastUsed.plus(withoutJobs).isBefore(now) && !hasJobs.getAsBoolean());
  }
}
