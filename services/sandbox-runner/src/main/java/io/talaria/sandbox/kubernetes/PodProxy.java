package io.talaria.sandbox.kubernetes;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.util.concurrent.RateLimiter;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.talaria.sandbox.egress.EgressProxy;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jboss.logging.Logger;

/**
 * The proxy's port for pods. A connection starts with the name of a pod, which is only a hint where
 * to look: it is served if the API server says that this pod has the connection's source address. A
 * pod has no capability with which to forge that, and no token that it could leak.
 */
final class PodProxy implements Closeable {
  private static final Logger LOG = Logger.getLogger(PodProxy.class);
  private static final int MAX_GREETING_BYTES = 512;
  private static final int GREETING_MILLIS = 10_000;
  // Each is a question to the API server.
  private static final double CONNECTIONS_PER_SECOND = 100;
  private static final Pattern GREETING =
      Pattern.compile("CONNECT (?<pod>[a-z0-9-]+)\\.(?<namespace>[a-z0-9-]+):");

  private record Allowance(Semaphore connections, RateLimiter rate) {
    Allowance() {
      this(new Semaphore(EgressProxy.MAX_CONNECTIONS), RateLimiter.create(CONNECTIONS_PER_SECOND));
    }
  }

  private final KubernetesClient client;
  private final Names names;
  private final EgressProxy proxy;
  private final ServerSocketChannel listener;
  private final LoadingCache<InetAddress, Allowance> allowances =
      CacheBuilder.newBuilder()
          .expireAfterAccess(Duration.ofHours(1))
          .build(CacheLoader.from(() -> new Allowance()));

  PodProxy(KubernetesClient client, Names names, EgressProxy proxy, InetSocketAddress address) {
    this.client = client;
    this.names = names;
    this.proxy = proxy;
    try {
      listener = ServerSocketChannel.open().bind(address, 1_024);
    } catch (IOException e) {
      throw new UncheckedIOException("The egress proxy cannot listen on " + address, e);
    }
  }

  void start() {
    Thread.startVirtualThread(this::accept);
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }

  private void accept() {
    while (listener.isOpen()) {
      try {
        SocketChannel channel = listener.accept();
        Thread.startVirtualThread(() -> admit(channel));
      } catch (IOException e) {
        LOG.debug("The egress proxy could not accept a connection", e);
      }
    }
  }

  private void admit(SocketChannel channel) {
    try (channel) {
      Allowance allowance = allowances.getUnchecked(channel.socket().getInetAddress());
      if (allowance.connections.tryAcquire()) {
        try {
          allowance.rate.acquire();
          serve(channel);
        } finally {
          allowance.connections.release();
        }
      }
    } catch (IOException e) {
      LOG.debug("A connection from a pod ended before it was served", e);
    }
  }

  private void serve(SocketChannel channel) throws IOException {
    Socket socket = channel.socket();
    socket.setTcpNoDelay(true);
    socket.setKeepAlive(true);
    socket.setSoTimeout(GREETING_MILLIS);
    Optional<EgressProxy.Client> caller =
        identify(readGreeting(socket.getInputStream()), socket.getInetAddress());
    String status = caller.isPresent() ? "200 OK" : "403 Forbidden";
    socket.getOutputStream().write(("HTTP/1.0 " + status + "\r\n\r\n").getBytes(US_ASCII));
    if (caller.isPresent()) {
      proxy.serve(channel, caller.get());
    } else {
      LOG.infof(
          "Refused a connection from %s, which is not the address of the pod that it names",
          socket.getInetAddress().getHostAddress());
    }
  }

  private Optional<EgressProxy.Client> identify(String greeting, InetAddress source)
      throws IOException {
    Matcher named = GREETING.matcher(greeting);
    if (!named.lookingAt() || !named.group("namespace").startsWith(names.prefix() + "-")) {
      return Optional.empty();
    }
    // Never from a cache, since a pod's address soon goes to another.
    return Api.get(client.pods().inNamespace(named.group("namespace")).withName(named.group("pod")))
        .filter(pod -> PodState.of(pod) instanceof PodState.Running && has(pod, source))
        .flatMap(
            pod ->
                names
                    .workspaceOf(pod)
                    .map(workspace -> new EgressProxy.Client(workspace, PodSandbox.egressOf(pod))));
  }

  private static boolean has(Pod pod, InetAddress address) {
    return pod.getStatus().getPodIPs().stream()
        .anyMatch(ip -> InetAddress.ofLiteral(ip.getIp()).equals(address));
  }

  /** Reads no further than its empty line. */
  private static String readGreeting(InputStream from) throws IOException {
    var greeting = new StringBuilder();
    while (greeting.indexOf("\r\n\r\n", greeting.length() - 4) < 0) {
      int next = from.read();
      if (next < 0 || greeting.length() == MAX_GREETING_BYTES) {
        throw new IOException("The greeting is cut short or too long");
      }
      greeting.append((char) next);
    }
    return greeting.toString();
  }
}
