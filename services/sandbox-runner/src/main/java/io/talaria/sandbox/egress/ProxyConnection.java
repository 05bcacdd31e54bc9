package io.talaria.sandbox.egress;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.talaria.common.outbound.OutboundGuard;
import io.talaria.common.outbound.RefusedAddressException;
import io.talaria.sandbox.backend.WorkspaceId;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.Socket;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One tunnel, or one plain HTTP request and its response. */
final class ProxyConnection implements AutoCloseable {
  private static final Logger LOG = Logger.getLogger(ProxyConnection.class);
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration SILENCE = Duration.ofMinutes(30);
  private static final Pattern INTERIM = Pattern.compile("HTTP/\\S+ 1\\d\\d");

  private final SocketChannel client;
  private final OutputStream toClient;
  private final OutboundGuard guard;
  private final WorkspaceId caller;
  private volatile @Nullable Socket upstream;

  ProxyConnection(SocketChannel client, OutboundGuard guard, WorkspaceId caller) {
    this.client = client;
    this.toClient = Channels.newOutputStream(client);
    this.guard = guard;
    this.caller = caller;
  }

  void serve() {
    try {
      var fromClient = new BufferedInputStream(Channels.newInputStream(client));
      ProxyRequest request;
      Socket server;
      try {
        request = ProxyRequest.read(fromClient);
        server = guard.connect(request.host(), request.port(), CONNECT_TIMEOUT);
      } catch (IOException e) {
        refuse(e);
        return;
      }
      upstream = server;
      relay(request, fromClient, server);
    } catch (IOException e) {
      LOG.tracef("A proxied connection of %s ended: %s", caller, e);
    }
  }

  @Override
  public void close() {
    try (Closeable _ = upstream) {
      client.close();
    } catch (IOException e) {
      LOG.trace("Could not close a proxied connection", e);
    }
  }

  private void refuse(IOException cause) throws IOException {
    String status =
        switch (cause) {
          case RefusedAddressException _ -> "403 Forbidden";
          case ProtocolException _ -> "400 Bad Request";
          default -> "502 Bad Gateway";
        };
    if (cause instanceof RefusedAddressException) {
      LOG.infof("Refused a connection from %s: %s", caller, cause.getMessage());
    }
    String body = "Talaria's egress proxy: " + cause.getMessage() + "\n";
    var headers = List.of("Content-Type: text/plain", "Content-Length: " + body.length());
    tell(ProxyRequest.lastOnConnection("HTTP/1.1 " + status, headers) + body);
  }

  private void relay(ProxyRequest request, InputStream fromClient, Socket server)
      throws IOException {
    server.setSoTimeout((int) SILENCE.toMillis());
    server.setTcpNoDelay(true);
    server.getOutputStream().write(request.forwardedHead().getBytes(ISO_8859_1));
    Thread.startVirtualThread(() -> upload(fromClient, server));
    var fromServer = new BufferedInputStream(server.getInputStream());
    if (request.isTunnel()) {
      tell("HTTP/1.1 200 Connection established\r\n\r\n");
    } else {
      relayResponseHead(fromServer);
    }
    fromServer.transferTo(toClient);
  }

  private void relayResponseHead(InputStream fromServer) throws IOException {
    String head = ProxyRequest.readHead(fromServer);
    while (INTERIM.matcher(head).lookingAt()) {
      tell(head);
      if (head.contains(" 101 ")) {
        return;
      }
      head = ProxyRequest.readHead(fromServer);
    }
    List<String> lines = head.lines().toList();
    tell(ProxyRequest.lastOnConnection(lines.getFirst(), lines.subList(1, lines.size())));
  }

  private void upload(InputStream fromClient, Socket server) {
    try {
      fromClient.transferTo(server.getOutputStream());
      server.shutdownOutput();
    } catch (IOException e) {
      // The response may still be on its way, as when a server refuses a large upload.
      LOG.tracef("An upload of %s ended: %s", caller, e);
    }
  }

  private void tell(String text) throws IOException {
    toClient.write(text.getBytes(ISO_8859_1));
  }
}
