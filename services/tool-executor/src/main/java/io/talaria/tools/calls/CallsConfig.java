package io.talaria.tools.calls;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.time.Duration;

@ConfigMapping(prefix = "talaria.tool-calls")
interface CallsConfig {
  /** How long a call's record is kept. It must outlast any outage after which a run resumes. */
  @WithDefault("7d")
  Duration retention();

  @WithDefault("10m")
  Duration pruneInterval();
}
