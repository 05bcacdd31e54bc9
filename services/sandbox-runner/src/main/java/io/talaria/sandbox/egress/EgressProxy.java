package io.talaria.sandbox.egress;

import io.talaria.common.outbound.OutboundGuard;
import io.talaria.sandbox.backend.WorkspaceId;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ServerSocketChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.jboss.logging.Logger;

/** Serves each sandbox on a listener of its own, which is how it knows who is calling. */
public final class EgressProxy {
  private static final Logger LOG = Logger.getLogger(EgressProxy.class);
  private static final int MAX_CONNECTIONS = 256;

  private final OutboundGuard guard;

  public EgressProxy(OutboundGuard guard) {
    this.guard = guard;
  }

  /** Serves until the result is closed, which also closes the listener and its connections. */
  public Closeable serve(ServerSocketChannel listener, WorkspaceId caller) {
    Thread acceptor = Thread.startVirtualThread(() -> accept(listener, caller));
    return () -> {
      listener.close();
      acceptor.interrupt();
    };
  }

  private void accept(ServerSocketChannel listener, WorkspaceId caller) {
    Set<ProxyConnection> open = ConcurrentHashMap.newKeySet();
    var room = new Semaphore(MAX_CONNECTIONS);
    try (listener) {
      while (true) {
        room.acquire();
        var connection = new ProxyConnection(listener.accept(), guard, caller);
        open.add(connection);
        Thread.startVirtualThread(
            () -> {
              try (connection) {
                connection.serve();
              } finally {
                open.remove(connection);
                room.release();
              }
            });
      }
    } catch (IOException | InterruptedException e) {
      LOG.debugf("The proxy of %s has stopped: %s", caller, e);
    } finally {
      open.forEach(ProxyConnection::close);
    }
  }
}
