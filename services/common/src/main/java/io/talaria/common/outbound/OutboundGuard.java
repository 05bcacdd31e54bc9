package io.talaria.common.outbound;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Lets untrusted requests reach public addresses only. Connect to the very addresses that it has
 * checked, never to the name again, whose answer may have changed; and ask again on a redirect.
 */
public final class OutboundGuard {
  private static final List<AddressRange> NOT_PUBLIC =
      Stream.of(
              "0.0.0.0/8", // This network
              "10.0.0.0/8",
              "100.64.0.0/10", // Carrier-grade NAT
              "127.0.0.0/8",
              "168.63.129.16", // Azure's host agent
              "169.254.0.0/16", // Link-local, with the clouds' metadata services
              "172.16.0.0/12",
              "192.0.0.0/24", // Protocol assignments
              "192.0.2.0/24", // Documentation
              "192.88.99.0/24", // 6to4 relays
              "192.168.0.0/16",
              "198.18.0.0/15", // Benchmarking
              "198.51.100.0/24", // Documentation
              "203.0.113.0/24", // Documentation
              "224.0.0.0/3", // Multicast, reserved and broadcast
              "2001::/23", // Protocol assignments, with Teredo
              "2001:db8::/32", // Documentation
              "2002::/16", // 6to4, which wraps any IPv4 address
              "3fff::/20") // Documentation
          .map(AddressRange::parse)
          .toList();

  // All other IPv6 is loopback, local, multicast, unassigned or a wrapper for IPv4.
  private static final AddressRange GLOBAL_IPV6 = AddressRange.parse("2000::/3");
  private static final AddressRange NAT64 = AddressRange.parse("64:ff9b::/96");

  private final List<AddressRange> allowed;
  private final String setting;
  private final Predicate<InetAddress> isOwn;

  OutboundGuard(List<String> allowedRanges, String setting, Predicate<InetAddress> isOwn) {
    this.allowed = allowedRanges.stream().map(range -> parse(range.strip(), setting)).toList();
    this.setting = setting;
    this.isOwn = isOwn;
  }

  /**
   * A guard with exceptions.
   *
   * @param allowedRanges private addresses or CIDR blocks that the operator has opened
   * @param setting where the operator names them, for error messages
   */
  public static OutboundGuard allowing(List<String> allowedRanges, String setting) {
    return new OutboundGuard(allowedRanges, setting, OutboundGuard::belongsToThisHost);
  }

  public boolean permits(InetAddress address) {
    if (allowed.stream().anyMatch(range -> range.contains(address))) {
      return true;
    }
    if (NAT64.contains(address)) {
      return permits(lastFourBytes(address));
    }
    return (address instanceof Inet4Address || GLOBAL_IPV6.contains(address))
        && NOT_PUBLIC.stream().noneMatch(range -> range.contains(address))
        && !isOwn.test(address);
  }

  /**
   * The host's permitted addresses, of which there is at least one.
   *
   * @throws RefusedAddressException if it has only others
   */
  public List<InetAddress> resolve(String host) throws IOException {
    List<InetAddress> permitted =
        Stream.of(InetAddress.getAllByName(host)).filter(this::permits).toList();
    if (permitted.isEmpty()) {
      throw new RefusedAddressException(
          "%s is not a public address. An operator can allow it in %s.".formatted(host, setting));
    }
    return permitted;
  }

  /** Connects to the first of the host's permitted addresses that answers within the time-out. */
  public Socket connect(String host, int port, Duration timeout) throws IOException {
    String failure = "";
    for (InetAddress address : resolve(host)) {
      var socket = new Socket(Proxy.NO_PROXY);
      try {
        socket.connect(new InetSocketAddress(address, port), (int) timeout.toMillis());
        return socket;
      } catch (IOException e) {
        socket.close();
        failure = String.valueOf(e.getMessage());
      }
    }
    throw new IOException("Could not connect to %s:%d: %s".formatted(host, port, failure));
  }

  private static AddressRange parse(String range, String setting) {
    try {
      return AddressRange.parse(range);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "%s has '%s'. Give addresses or ranges such as 10.1.0.0/16.".formatted(setting, range),
          e);
    }
  }

  private static InetAddress lastFourBytes(InetAddress address) {
    try {
      return InetAddress.getByAddress(Arrays.copyOfRange(address.getAddress(), 12, 16));
    } catch (UnknownHostException e) {
      throw new AssertionError("Four bytes are an address", e);
    }
  }

  private static boolean belongsToThisHost(InetAddress address) {
    try {
      return NetworkInterface.getByInetAddress(address) != null;
    } catch (SocketException cannotTell) {
      return true;
    }
  }
}
