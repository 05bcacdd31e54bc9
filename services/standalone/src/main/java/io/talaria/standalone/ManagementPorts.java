package io.talaria.standalone;

import io.talaria.standalone.host.Environment;
import io.talaria.standalone.host.Ports;
import io.talaria.standalone.host.StartException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.UnknownHostException;
import java.util.Optional;

/** Gives each process its port for probes and metrics: free ones, or the operator's and up. */
final class ManagementPorts {
  static final String PORT = "TALARIA_MANAGEMENT_PORT";
  private static final String HOST = "TALARIA_MANAGEMENT_HOST";

  private final InetAddress host;
  private final Optional<Integer> first;
  private final int apiPort;
  private int given;

  private ManagementPorts(InetAddress host, Optional<Integer> first, int apiPort) {
    this.host = host;
    this.first = first;
    this.apiPort = apiPort;
  }

  static ManagementPorts fromEnvironment(ApiAddress api) {
    Ports.reserve(api.port());
    Optional<Integer> first = Environment.get(PORT).map(ManagementPorts::parse);
    String host = Environment.get(HOST).orElse(Ports.LOOPBACK);
    try {
      return new ManagementPorts(InetAddress.getByName(host), first, api.port());
    } catch (UnknownHostException e) {
      throw new StartException(
          "%s is '%s'. Set it to an address of this machine.".formatted(HOST, host), e);
    }
  }

  int next() {
    int port = first.isPresent() ? first.get() + given++ : Ports.free();
    if (port == apiPort) {
      throw new StartException(
          "Port %d is the API's, where metrics would be public. Change %s.".formatted(port, PORT));
    }
    try (var socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(host, port));
    } catch (IOException | IllegalArgumentException e) {
      throw new StartException(
          "Cannot listen on %s port %d: %s. Free it, or change %s or %s."
              .formatted(host.getHostAddress(), port, e.getMessage(), PORT, HOST),
          e);
    }
    Ports.reserve(port);
    return port;
  }

  boolean isListening(int port) {
    try (var _ =
        new Socket(host.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : host, port)) {
      return true;
    } catch (IOException _) {
      return false;
    }
  }

  private static int parse(String port) {
    if (!port.matches("[1-9]\\d{0,4}")) {
      throw new StartException(
          "%s is '%s'. Set it to a number from 1 to 65535.".formatted(PORT, port));
    }
    return Integer.parseInt(port);
  }
}
