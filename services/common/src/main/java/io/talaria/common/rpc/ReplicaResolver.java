package io.talaria.common.rpc;

import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import io.grpc.EquivalentAddressGroup;
import io.grpc.NameResolver;
import io.grpc.NameResolverProvider;
import io.grpc.Status;
import io.grpc.StatusOr;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Resolves {@code replicas:///host:port,host:port} to every address of every host, again and again.
 * gRPC's own resolver looks again only when a connection fails, so it never finds a new replica.
 */
final class ReplicaResolver extends NameResolver {
  static final String SCHEME = "replicas";
  private static final Duration INTERVAL = Duration.ofSeconds(2);

  private final List<HostAndPort> hosts;
  private @Nullable Thread watcher;

  private ReplicaResolver(String addresses) {
    hosts =
        Splitter.on(',')
            .trimResults()
            .splitToStream(addresses)
            .map(HostAndPort::fromString)
            .toList();
    if (!hosts.stream().allMatch(HostAndPort::hasPort)) {
      throw new IllegalArgumentException("A service's address must be host:port, not " + addresses);
    }
  }

  /** With TLS, each replica's certificate must have this name. */
  @Override
  public String getServiceAuthority() {
    return hosts.getFirst().toString();
  }

  @Override
  public void start(Listener2 listener) {
    // A look-up blocks in native code, which would hold up a virtual thread's carrier.
    watcher = Thread.ofPlatform().name("replicas").daemon().start(() -> watch(listener));
  }

  private void watch(Listener2 listener) {
    Set<EquivalentAddressGroup> known = Set.of();
    while (true) {
      Set<EquivalentAddressGroup> found = lookUp();
      // When DNS fails, the known replicas are most likely still there.
      if (!found.isEmpty() && !found.equals(known)) {
        known = found;
        listener.onResult(
            ResolutionResult.newBuilder()
                .setAddressesOrError(StatusOr.fromValue(List.copyOf(found)))
                .build());
      } else if (known.isEmpty()) {
        listener.onError(Status.UNAVAILABLE.withDescription("No address for " + hosts));
      }
      try {
        Thread.sleep(INTERVAL);
      } catch (InterruptedException _) {
        return;
      }
    }
  }

  private Set<EquivalentAddressGroup> lookUp() {
    var replicas = new HashSet<EquivalentAddressGroup>();
    for (HostAndPort host : hosts) {
      try {
        for (InetAddress address : InetAddress.getAllByName(host.getHost())) {
          replicas.add(new EquivalentAddressGroup(new InetSocketAddress(address, host.getPort())));
        }
      } catch (UnknownHostException _) {
        // A headless Service has no address until a replica is ready.
      }
    }
    return replicas;
  }

  @Override
  public void shutdown() {
    if (watcher != null) {
      watcher.interrupt();
    }
  }

  static final class Provider extends NameResolverProvider {
    @Override
    public @Nullable NameResolver newNameResolver(URI target, Args args) {
      return SCHEME.equals(target.getScheme())
          ? new ReplicaResolver(target.getPath().substring(1))
          : null;
    }

    @Override
    public String getDefaultScheme() {
      return SCHEME;
    }

    @Override
    protected boolean isAvailable() {
      return true;
    }

    // Below DNS, which stays the default for targets that name no scheme.
    @Override
    protected int priority() {
      return 0;
    }
  }
}
