package io.talaria.standalone.host;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** Free ports on loopback. */
public final class Ports {
  public static final String LOOPBACK = "127.0.0.1";

  // Below the range for outgoing connections, one of which could take a port during a restart.
  private static final int FIRST = 12_000;
  private static final int LAST = 30_000;
  private static final int ATTEMPTS = 1000;
  private static final Set<Integer> given = ConcurrentHashMap.newKeySet();

  private Ports() {}

  public static int free() {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      int port = ThreadLocalRandom.current().nextInt(FIRST, LAST);
      if (given.add(port) && canBind(port)) {
        return port;
      }
    }
    throw new StartException(
        "No port from %d to %d is free on %s.".formatted(FIRST, LAST, LOOPBACK));
  }

  /** Keeps a port that is not bound yet from being handed out. */
  public static void reserve(int port) {
    given.add(port);
  }

  public static String address(int port) {
    return LOOPBACK + ":" + port;
  }

  public static boolean isListening(int port) {
    try (var _ = new Socket(InetAddress.ofLiteral(LOOPBACK), port)) {
      return true;
    } catch (IOException _) {
      return false;
    }
  }

  private static boolean canBind(int port) {
    try (var socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(InetAddress.ofLiteral(LOOPBACK), port));
      return true;
    } catch (IOException _) {
      return false;
    }
  }
}
