package io.talaria.sandbox.egress;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hc.core5.http.impl.EnglishReasonPhraseCatalog;

/**
 * The head of a request to the proxy.
 *
 * @param forwardedHead what to tell the server first; empty for a tunnel
 */
record ProxyRequest(String host, int port, String forwardedHead) {
  private static final int MAX_HEAD_BYTES = 64 * 1024;
  private static final String HOST = "(?<host>\\[[0-9A-Fa-f:.]+]|[A-Za-z0-9._-]+)";
  private static final String VERSION = " (?<version>HTTP/1\\.[01])";
  private static final Pattern TUNNEL =
      Pattern.compile("CONNECT " + HOST + ":(?<port>\\d{1,5})" + VERSION);
  private static final Pattern PLAIN =
      Pattern.compile(
          "(?<method>[A-Z-]+) (?i:http)://(?:[^/@ ]*@)?"
              + HOST
              + "(?::(?<port>\\d{1,5}))?(?<path>[/?][^ ]*)?"
              + VERSION);
  private static final Pattern FOR_THE_PROXY =
      Pattern.compile("(?i)(proxy-[a-z-]+|keep-alive|connection):");
  private static final Pattern UPGRADE = Pattern.compile("(?i)upgrade:");

  boolean isTunnel() {
    return forwardedHead.isEmpty();
  }

  static ProxyRequest read(InputStream client) throws IOException {
    List<String> lines = readHead(client).lines().filter(line -> !line.isEmpty()).toList();
    String first = lines.isEmpty() ? "" : lines.getFirst();
    Matcher tunnel = TUNNEL.matcher(first);
    if (tunnel.matches()) {
      return new ProxyRequest(tunnel.group("host"), port(tunnel), "");
    }
    Matcher plain = PLAIN.matcher(first);
    if (!plain.matches()) {
      throw new ProtocolException("Send CONNECT host:port, or a request for an http:// URL.");
    }
    return new ProxyRequest(
        plain.group("host"), port(plain), forward(plain, lines.subList(1, lines.size())));
  }

  /** Reads a head up to its empty line, and no further. */
  static String readHead(InputStream stream) throws IOException {
    var head = new ByteArrayOutputStream();
    int lineEnds = 0;
    while (lineEnds < 2) {
      int next = stream.read();
      if (next < 0) {
        throw new EOFException("The connection was closed.");
      }
      if (head.size() == MAX_HEAD_BYTES) {
        throw new ProtocolException("The headers are longer than 64 KiB.");
      }
      head.write(next);
      if (next != '\r') {
        lineEnds = next == '\n' ? lineEnds + 1 : 0;
      }
    }
    return head.toString(ISO_8859_1);
  }

  /**
   * Ends a head so that its connection is not used again: the proxy passes bodies on without
   * parsing them, and the client's next request may be for another host.
   */
  static String lastOnConnection(String firstLine, List<String> headers) {
    var head = new StringBuilder(firstLine).append("\r\n");
    headers.stream()
        .filter(header -> !header.isEmpty() && !FOR_THE_PROXY.matcher(header).lookingAt())
        .forEach(header -> head.append(header).append("\r\n"));
    boolean upgrade = headers.stream().anyMatch(header -> UPGRADE.matcher(header).lookingAt());
    return head + (upgrade ? "Connection: upgrade, close" : "Connection: close") + "\r\n\r\n";
  }

  static String statusLine(int status) {
    String reason = EnglishReasonPhraseCatalog.INSTANCE.getReason(status, Locale.ROOT);
    return "HTTP/1.1 " + status + " " + Objects.requireNonNullElse(reason, "");
  }

  private static String forward(Matcher request, List<String> headers) {
    String path = request.group("path") == null ? "" : request.group("path");
    String target = path.startsWith("/") ? path : "/" + path;
    return lastOnConnection(
        request.group("method") + " " + target + " " + request.group("version"), headers);
  }

  private static int port(Matcher request) throws ProtocolException {
    int port = request.group("port") == null ? 80 : Integer.parseInt(request.group("port"));
    if (port == 0 || port > 65_535) {
      throw new ProtocolException("There is no port " + port + ".");
    }
    return port;
  }
}
