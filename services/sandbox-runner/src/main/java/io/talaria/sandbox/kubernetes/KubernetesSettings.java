package io.talaria.sandbox.kubernetes;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** What the chart tells the backend, which docs/sandboxes.md explains. Lists are of name=value. */
public interface KubernetesSettings {
  Optional<String> image();

  Optional<String> runtimeClass();

  Optional<String> storageClass();

  String storage();

  List<String> requests();

  List<String> limits();

  List<String> quota();

  Duration startTimeout();

  String namespacePrefix();

  String tenantRole();

  String runnerNamespace();

  String runnerAccount();

  List<String> runnerLabels();

  /** The name by which pods reach any replica's proxy. */
  String proxyService();

  /** Where this replica's proxy listens. */
  String proxyHost();

  int proxyPort();
}
