package io.talaria.orchestrator.workers;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.time.Duration;

/** How this replica works on runs. */
@ConfigMapping(prefix = "talaria.worker")
public interface WorkerConfig {
  String DEFAULT_POOL = "default";

  /** It claims the runs of the tenants in this pool. */
  @WithDefault(DEFAULT_POOL)
  String pool();

  /** How many runs it works on at once. */
  @WithDefault("2000")
  int slots();

  /** How long a run waits for a service that is down before it fails. */
  @WithDefault("10m")
  Duration patience();

  /** How long a shutdown lets runs reach their next step before it hands them over mid-step. */
  @WithDefault("5s")
  Duration handOver();
}
