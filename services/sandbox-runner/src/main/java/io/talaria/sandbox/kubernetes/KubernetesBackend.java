package io.talaria.sandbox.kubernetes;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.dsl.PodResource;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.talaria.sandbox.backend.Sandbox;
import io.talaria.sandbox.backend.SharedBackend;
import io.talaria.sandbox.backend.SharedSandbox;
import io.talaria.sandbox.backend.WorkspaceId;
import io.talaria.sandbox.egress.EgressProxy;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.jboss.logging.Logger;

/** Gives each workspace a volume, and a pod while it is awake. The cluster holds all the state. */
public final class KubernetesBackend implements SharedBackend, Closeable {
  public static final String NAME = "kubernetes";

  private static final Logger LOG = Logger.getLogger(KubernetesBackend.class);
  // What admission says until Kubernetes's own controllers have seen a new namespace.
  private static final Pattern NOT_YET =
      Pattern.compile("status unknown for quota|serviceaccount \"default\" not found");
  private static final Duration TIME_TO_DELETE = Duration.ofMinutes(2);
  // The client would retry for over a minute and a half, while a user waits.
  private static final int RETRIES = 4;
  // Each shell holds a connection.
  private static final int MAX_CONNECTIONS = 8_192;

  private final KubernetesClient client;
  private final KubernetesSettings settings;
  private final InstantSource clock;
  private final Names names;
  private final Manifests manifests;
  private final Namespaces namespaces;
  private final PodProxy podProxy;

  /** Opens the proxy's port, and asks nothing of the cluster yet. */
  public KubernetesBackend(
      Config cluster, KubernetesSettings settings, EgressProxy proxy, InstantSource clock) {
    this.settings = settings;
    this.clock = clock;
    names = new Names(settings.namespacePrefix());
    manifests = new Manifests(settings, names);
    cluster.setRequestRetryBackoffLimit(RETRIES);
    cluster.setMaxConcurrentRequests(MAX_CONNECTIONS);
    cluster.setMaxConcurrentRequestsPerHost(MAX_CONNECTIONS);
    client = new KubernetesClientBuilder().withConfig(cluster).build();
    namespaces = new Namespaces(client, names, manifests);
    podProxy =
        new PodProxy(
            client,
            names,
            proxy,
            new InetSocketAddress(settings.proxyHost(), settings.proxyPort()));
    podProxy.start();
  }

  /** To the cluster that this process runs in, or the one that {@code KUBECONFIG} names. */
  public static SharedBackend connect(KubernetesSettings settings, EgressProxy proxy) {
    // The client would otherwise take whichever cluster ~/.kube/config was last switched to.
    if (System.getenv("KUBERNETES_SERVICE_HOST") == null && System.getenv("KUBECONFIG") == null) {
      throw new IllegalStateException(
          "The kubernetes sandbox backend needs a cluster. Run it in one, or set KUBECONFIG.");
    }
    // On another thread, since the client starts a Vert.x of its own and we may be on Quarkus's.
    return CompletableFuture.supplyAsync(
            () ->
                new KubernetesBackend(
                    Config.autoConfigure(null), settings, proxy, InstantSource.system()),
            work -> Thread.ofPlatform().start(work))
        .join();
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean isolated() {
    return true;
  }

  /** An API server that is away at the start may be back for the first command. */
  @Override
  public Optional<String> obstacle() {
    return Optional.empty();
  }

  @Override
  public Sandbox wake(WorkspaceId workspace) throws IOException {
    if (!namespaces.enter(workspace.tenant())) {
      namespaces.prepare(workspace.tenant());
    }
    return new Waking(workspace).await();
  }

  @Override
  public Optional<SharedSandbox> find(WorkspaceId workspace) throws IOException {
    return namespaces.enter(workspace.tenant())
        ? Api.get(podOf(workspace)).map(this::sandbox)
        : Optional.empty();
  }

  @Override
  public List<SharedSandbox> awake() throws IOException {
    var sandboxes = new ArrayList<SharedSandbox>();
    for (String tenant : namespaces.tenants()) {
      try {
        podsOf(tenant).stream()
            .filter(pod -> !pod.isMarkedForDeletion())
            .forEach(pod -> sandboxes.add(sandbox(pod)));
      } catch (IOException e) {
        LOG.warnf("Could not list the sandboxes of the tenant %s: %s", tenant, e.getMessage());
      }
    }
    return sandboxes;
  }

  @Override
  public List<WorkspaceId> workspacesOf(String tenant, Optional<String> user) throws IOException {
    if (!namespaces.enter(tenant)) {
      return List.of();
    }
    var volumes = client.persistentVolumeClaims().inNamespace(names.namespace(tenant));
    return Api.call(volumes.withLabel(Names.OWNER, Names.owner(user))::list).getItems().stream()
        .flatMap(volume -> names.workspaceOf(volume).stream())
        .sorted(Comparator.comparing(WorkspaceId::agent))
        .toList();
  }

  /** The volume goes last, so that an erasure which was cut short can find the rest. */
  @Override
  public void erase(WorkspaceId workspace) throws IOException {
    if (namespaces.enter(workspace.tenant())) {
      deleteAndWait(podOf(workspace), "pod");
      deleteAndWait(client.resource(manifests.volume(workspace)), "volume");
    }
  }

  @Override
  public void eraseTenant(String tenant) throws IOException {
    namespaces.delete(tenant);
  }

  /** Leaves the pods running. */
  @Override
  public void close() throws IOException {
    try (client) {
      podProxy.close();
    }
  }

  private static void deleteAndWait(Resource<? extends HasMetadata> object, String what)
      throws IOException {
    var _ = Api.call(object::delete);
    if (!Api.await(TIME_TO_DELETE, () -> object.get() == null)) {
      throw new IOException("Kubernetes has not yet deleted a workspace's " + what);
    }
  }

  private List<Pod> podsOf(String tenant) throws IOException {
    var pods = client.pods().inNamespace(names.namespace(tenant));
    return namespaces.enter(tenant)
        ? Api.call(pods.withLabel(Names.INSTALLATION, names.prefix())::list).getItems()
        : List.of();
  }

  private PodResource podOf(WorkspaceId workspace) {
    return client
        .pods()
        .inNamespace(names.namespace(workspace.tenant()))
        .withName(Names.of(workspace));
  }

  private PodSandbox sandbox(Pod pod) {
    return new PodSandbox(client, clock, pod);
  }

  /** Brings one workspace's pod to run, from whatever state, and alongside other replicas. */
  private final class Waking {
    private final WorkspaceId workspace;
    private Optional<Sandbox> running = Optional.empty();
    private String obstacle = "its pod was not created";
    private boolean sawItStart;

    Waking(WorkspaceId workspace) {
      this.workspace = workspace;
    }

    Sandbox await() throws IOException {
      var _ = Api.await(settings.startTimeout(), this::advance);
      return running.orElseThrow(
          () ->
              new IOException(
                  "after %d s, %s".formatted(settings.startTimeout().toSeconds(), obstacle)));
    }

    private boolean advance() throws IOException {
      Optional<Pod> pod = Api.get(podOf(workspace));
      if (pod.isEmpty()) {
        create();
        return false;
      }
      PodSandbox sandbox = sandbox(pod.get());
      switch (PodState.of(pod.get())) {
        case PodState.Running() -> {
          sandbox.noteUse();
          running = Optional.<Sandbox>of(sandbox).filter(Sandbox::isAlive);
        }
        case PodState.Waiting(String reason) -> {
          sandbox.noteUse();
          sawItStart = true;
          obstacle = reason;
        }
        case PodState.Leaving() -> obstacle = "its previous pod is still being deleted";
        case PodState.Ended(String reason) -> {
          sandbox.hibernate();
          // An earlier pod may have been evicted, or had an image that has since been corrected.
          if (sawItStart) {
            throw new IOException(reason);
          }
        }
      }
      return running.isPresent();
    }

    private void create() throws IOException {
      namespaces.prepare(workspace.tenant());
      // A pod has no DNS, so it is given the address.
      InetAddress proxy = InetAddress.getByName(settings.proxyService());
      try {
        sawItStart |=
            Api.createIfMissing(client.resource(manifests.volume(workspace)))
                && Api.createIfMissing(
                    client.resource(manifests.pod(workspace, proxy, clock.instant())));
      } catch (Api.Failure e) {
        obstacle = String.valueOf(e.getMessage());
        if (!NOT_YET.matcher(obstacle).find()) {
          throw e;
        }
      }
    }
  }
}
