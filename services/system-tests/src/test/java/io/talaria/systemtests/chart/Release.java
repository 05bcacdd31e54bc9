package io.talaria.systemtests.chart;

import com.marcnuri.helm.DryRun;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.talaria.systemtests.Checkout;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The objects that Helm renders for the release "talaria" in the namespace "agents". */
public record Release(List<HasMetadata> objects) {
  public static final Path CHART = Checkout.ROOT.resolve("charts/talaria");
  public static final Path EXAMPLES = Checkout.ROOT.resolve("deploy/examples/values");

  /** The values are YAML. */
  public static Release of(String values) {
    return Renderer.render(values, install -> install.clientOnly().withDryRunOption(DryRun.CLIENT));
  }

  /** As {@link #of}, with what the cluster in this kubeconfig already holds. */
  public static Release in(Path kubeConfig, String values) {
    return Renderer.render(
        values, install -> install.withKubeConfig(kubeConfig).withDryRunOption(DryRun.SERVER));
  }

  public <T> List<T> all(Class<T> kind) {
    return objects.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  public <T extends HasMetadata> T get(Class<T> kind, String name) {
    return all(kind).stream()
        .filter(object -> object.getMetadata().getName().equals(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError("No " + kind.getSimpleName() + " " + name));
  }

  /** Every kind of pod, by the name of its owner without "talaria-". */
  public Map<String, PodTemplateSpec> pods() {
    var pods = new TreeMap<String, PodTemplateSpec>();
    for (HasMetadata object : objects) {
      String name = object.getMetadata().getName().replaceFirst("^talaria-", "");
      switch (object) {
        case Deployment owner -> pods.put(name, owner.getSpec().getTemplate());
        case StatefulSet owner -> pods.put(name, owner.getSpec().getTemplate());
        case Pod pod -> pods.put(name, new PodTemplateSpec(pod.getMetadata(), pod.getSpec()));
        default -> {}
      }
    }
    return pods;
  }

  public Container container(String pod) {
    return pods().get(pod).getSpec().getContainers().getFirst();
  }

  /** A pod's variables. One from a Secret reads {@code name/key}. */
  public Map<String, String> environment(String pod) {
    var variables = new TreeMap<String, String>();
    for (EnvVar variable : container(pod).getEnv()) {
      var secret =
          variable.getValueFrom() == null ? null : variable.getValueFrom().getSecretKeyRef();
      variables.put(
          variable.getName(),
          secret == null ? variable.getValue() : secret.getName() + "/" + secret.getKey());
    }
    return variables;
  }
}
