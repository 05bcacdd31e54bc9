package io.talaria.systemtests.chart;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.Version;
import java.util.List;
import java.util.Map;

/**
 * The kinds that fabric8 lacks, with those fields of KEDA 2.20, Strimzi 1.2 and the Prometheus
 * Operator that we use.
 */
public final class CustomResources {
  static final List<Class<? extends HasMetadata>> KINDS =
      List.of(
          ScaledObject.class,
          TriggerAuthentication.class,
          KafkaTopic.class,
          ServiceMonitor.class,
          PrometheusRule.class);

  private CustomResources() {}

  @JsonDeserialize(using = JsonDeserializer.None.class)
  public abstract static class Resource<S> implements HasMetadata {
    public String kind;
    public S spec;
    private ObjectMeta metadata;

    @Override
    public ObjectMeta getMetadata() {
      return metadata;
    }

    @Override
    public void setMetadata(ObjectMeta metadata) {
      this.metadata = metadata;
    }

    @Override
    public void setApiVersion(String chosenByTheClass) {}
  }

  public record Reference(String name) {}

  @Group("keda.sh")
  @Version("v1alpha1")
  public static final class ScaledObject extends Resource<ScaledObject.Spec> {
    public record Spec(
        Reference scaleTargetRef,
        int minReplicaCount,
        int maxReplicaCount,
        int pollingInterval,
        int cooldownPeriod,
        Fallback fallback,
        List<Trigger> triggers) {}

    public record Fallback(int failureThreshold, int replicas, String behavior) {}

    public record Trigger(
        String type, String metricType, Reference authenticationRef, Postgres metadata) {}

    public record Postgres(
        String host,
        String port,
        String dbName,
        String userName,
        String sslmode,
        String query,
        String targetQueryValue) {}
  }

  @Group("keda.sh")
  @Version("v1alpha1")
  public static final class TriggerAuthentication extends Resource<TriggerAuthentication.Spec> {
    public record Spec(List<Parameter> secretTargetRef) {}

    public record Parameter(String parameter, String name, String key) {}
  }

  @Group("monitoring.coreos.com")
  @Version("v1")
  public static final class ServiceMonitor extends Resource<ServiceMonitor.Spec> {
    public record Spec(LabelSelector selector, List<Endpoint> endpoints) {}

    public record Endpoint(
        String port, String path, String interval, List<Relabeling> relabelings) {}

    public record Relabeling(List<String> sourceLabels, String targetLabel, String replacement) {}
  }

  @Group("monitoring.coreos.com")
  @Version("v1")
  public static final class PrometheusRule extends Resource<PrometheusRule.Spec> {
    public record Spec(List<RuleGroup> groups) {}

    public record RuleGroup(String name, List<Rule> rules) {}

    public record Rule(
        String alert,
        String expr,
        @JsonProperty("for") String lasting,
        Map<String, String> labels,
        Map<String, String> annotations) {}
  }

  @Group("kafka.strimzi.io")
  @Version("v1")
  public static final class KafkaTopic extends Resource<KafkaTopic.Spec> {
    public record Spec(int partitions, int replicas) {}
  }
}
