package io.talaria.sandbox;

import io.quarkus.runtime.Startup;
import io.talaria.common.outbound.OutboundGuard;
import io.talaria.sandbox.bubblewrap.BubblewrapBackend;
import io.talaria.sandbox.bubblewrap.Confinement;
import io.talaria.sandbox.egress.EgressProxy;
import io.talaria.sandbox.local.LocalBackend;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jboss.logging.Logger;

/** Builds the runner from its settings. */
@Singleton
class SandboxWiring {
  private static final Logger LOG = Logger.getLogger(SandboxWiring.class);

  private final SandboxConfig config;
  private final ScheduledExecutorService sweeper =
      Executors.newSingleThreadScheduledExecutor(Thread.ofVirtual().factory());

  SandboxWiring(SandboxConfig config) {
    this.config = config;
  }

  @Produces
  @Singleton
  @Startup
  Backends backends() {
    var guard =
        OutboundGuard.allowing(
            config.allowedRanges().orElse(List.of()), "TALARIA_SANDBOX_ALLOWED_RANGES");
    var confinement = new Confinement(config.uid(), config.memoryMb(), config.processes());
    return new Backends(
        List.of(
            new BubblewrapBackend(config.home(), confinement, new EgressProxy(guard)),
            new LocalBackend(config.home())),
        config.backend(),
        config.apiHost());
  }

  @Produces
  @Singleton
  AwakeSandboxes sandboxes() {
    var sandboxes = new AwakeSandboxes(config.maxAwake(), InstantSource.system());
    SandboxTelemetry.serve(config.maxAwake(), sandboxes::count);
    long period = Math.clamp(config.idle().toMillis() / 4, 100, 60_000);
    var _ =
        sweeper.scheduleWithFixedDelay(
            () -> sweep(sandboxes), period, period, TimeUnit.MILLISECONDS);
    return sandboxes;
  }

  void hibernateAll(@Disposes AwakeSandboxes sandboxes) {
    sandboxes.close();
  }

  @PreDestroy
  void stopSweeping() {
    sweeper.shutdown();
  }

  private void sweep(AwakeSandboxes sandboxes) {
    try {
      sandboxes.hibernateIdle(config.idle(), config.idleWithJobs());
    } catch (RuntimeException e) {
      LOG.error("Could not hibernate an idle sandbox", e);
    }
  }
}
