package io.talaria.sandbox.kubernetes;

import static java.net.HttpURLConnection.HTTP_FORBIDDEN;

import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A namespace for each tenant, with its quota, its network policy and the runner's rights there.
 */
final class Namespaces {
  private static final Duration TIME_FOR_RIGHTS = Duration.ofSeconds(10);

  private final KubernetesClient client;
  private final Names names;
  private final Manifests manifests;
  private final Set<String> entered = ConcurrentHashMap.newKeySet();

  Namespaces(KubernetesClient client, Names names, Manifests manifests) {
    this.client = client;
    this.names = names;
    this.manifests = manifests;
  }

  /** Whether the tenant has a namespace. If so, the runner may work in it. */
  boolean enter(String tenant) throws IOException {
    Optional<Namespace> namespace = find(tenant).filter(it -> !it.isMarkedForDeletion());
    if (namespace.isPresent() && !entered.contains(namespace.get().getMetadata().getUid())) {
      Api.unlessConflicting(client.resource(manifests.roleBinding(tenant))::create);
      if (!Api.await(TIME_FOR_RIGHTS, () -> hasRights(tenant))) {
        throw new IOException(
            "sandbox-runner has no rights in the namespace " + names.namespace(tenant));
      }
      entered.add(namespace.get().getMetadata().getUid());
    }
    return namespace.isPresent();
  }

  /** Before each new pod, so that none starts without its fences, or with outdated ones. */
  void prepare(String tenant) throws IOException {
    Api.createIfMissing(client.resource(manifests.namespace(tenant)));
    if (!enter(tenant)) {
      throw new IOException(
          "the namespace %s is still being deleted".formatted(names.namespace(tenant)));
    }
    for (var fence : List.of(manifests.networkPolicy(tenant), manifests.quota(tenant))) {
      Api.unlessConflicting(() -> client.resource(fence).createOr(it -> it.unlock().update()));
    }
  }

  List<String> tenants() throws IOException {
    return Api.call(() -> client.namespaces().withLabel(Names.INSTALLATION, names.prefix()).list())
        .getItems()
        .stream()
        .map(namespace -> namespace.getMetadata().getAnnotations().getOrDefault(Names.TENANT, ""))
        .toList();
  }

  void delete(String tenant) throws IOException {
    Optional<Namespace> namespace = find(tenant);
    if (namespace.isPresent()) {
      Api.unlessConflicting(client.resource(namespace.get())::delete);
      entered.remove(namespace.get().getMetadata().getUid());
    }
  }

  private Optional<Namespace> find(String tenant) throws IOException {
    return Api.get(client.namespaces().withName(names.namespace(tenant)));
  }

  /** A new binding takes a moment to reach the authorizer. */
  private boolean hasRights(String tenant) throws IOException {
    try {
      var _ = Api.get(client.resource(manifests.quota(tenant)));
      return true;
    } catch (Api.Failure e) {
      if (e.status() != HTTP_FORBIDDEN) {
        throw e;
      }
      return false;
    }
  }
}
