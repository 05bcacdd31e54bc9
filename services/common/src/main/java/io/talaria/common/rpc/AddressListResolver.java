package io.talaria.common.rpc;

import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import io.grpc.EquivalentAddressGroup;
import io.grpc.NameResolver;
import io.grpc.NameResolverProvider;
import io.grpc.StatusOr;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Resolves {@code list:///host:port,host:port}, for replicas that share no DNS name. */
final class AddressListResolver extends NameResolver {
  static final String SCHEME = "list";

  private final List<EquivalentAddressGroup> replicas;

  private AddressListResolver(String addresses) {
    replicas =
        Splitter.on(',')
            .trimResults()
            .splitToStream(addresses)
            .map(HostAndPort::fromString)
            .map(address -> new InetSocketAddress(address.getHost(), address.getPort()))
            .map(EquivalentAddressGroup::new)
            .toList();
  }

  @Override
  public String getServiceAuthority() {
    return "talaria";
  }

  @Override
  public void start(Listener2 listener) {
    listener.onResult(
        ResolutionResult.newBuilder().setAddressesOrError(StatusOr.fromValue(replicas)).build());
  }

  @Override
  public void shutdown() {}

  static final class Provider extends NameResolverProvider {
    @Override
    public @Nullable NameResolver newNameResolver(URI target, Args args) {
      return SCHEME.equals(target.getScheme())
          ? new AddressListResolver(target.getPath().substring(1))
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
