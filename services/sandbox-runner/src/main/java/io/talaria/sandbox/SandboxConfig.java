package io.talaria.sandbox;

import io.smallrye.config.ConfigMapping;
import io.talaria.sandbox.kubernetes.KubernetesSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The operator's settings, which docs/sandboxes.md explains. */
@ConfigMapping(prefix = "talaria.sandboxes")
public interface SandboxConfig {
  Path home();

  String backend();

  String apiHost();

  int uid();

  int memoryMb();

  int processes();

  int maxAwake();

  Duration idle();

  Duration idleWithJobs();

  Optional<List<String>> allowedRanges();

  Optional<List<String>> allowedHosts();

  Optional<Path> caFile();

  boolean offerKubernetes();

  KubernetesSettings kubernetes();
}
