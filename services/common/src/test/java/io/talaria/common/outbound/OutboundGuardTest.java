package io.talaria.common.outbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Addresses are only classified here. The one connection is to a listener of the test's own. */
class OutboundGuardTest {
  private final OutboundGuard guard = allowing();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.0.0.0",
        "10.0.0.1",
        "100.64.0.1",
        "100.100.100.200",
        "127.0.0.1",
        "127.255.255.254",
        "168.63.129.16",
        "169.254.169.254",
        "172.16.0.1",
        "172.31.255.255",
        "192.168.1.1",
        "198.18.0.1",
        "224.0.0.1",
        "255.255.255.255",
        "::",
        "::1",
        "::10.0.0.1",
        "::ffff:10.0.0.1",
        "64:ff9b::10.0.0.1",
        "64:ff9b:1::1",
        "2001::1",
        "2002:a00:1::",
        "fd00:ec2::254",
        "fe80::1",
        "ff02::1"
      })
  void refusesWhatIsNotPublic(String address) {
    assertThat(guard.permits(InetAddress.ofLiteral(address))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "9.255.255.255",
        "11.0.0.0",
        "100.128.0.0",
        "172.15.255.255",
        "172.32.0.0",
        "223.255.255.255",
        "2606:4700::1",
        "::ffff:11.0.0.1",
        "64:ff9b::11.0.0.1"
      })
  void permitsPublicAddressesUpToTheEdgesOfPrivateRanges(String address) {
    assertThat(guard.permits(InetAddress.ofLiteral(address))).isTrue();
  }

  @Test
  void refusesThisHostsOwnPublicAddress() {
    var own = InetAddress.ofLiteral("11.0.0.1");
    assertThat(new OutboundGuard(List.of(), "SETTING", own::equals).permits(own)).isFalse();
  }

  @Test
  void anAllowedRangeOpensNothingElse() {
    var opened = allowing(" 10.1.0.0/16");
    assertThat(opened.permits(InetAddress.ofLiteral("10.1.255.255"))).isTrue();
    assertThat(opened.permits(InetAddress.ofLiteral("10.2.0.0"))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"intranet", "10.0.0.0/33", "10.0.0.0/"})
  void aBadRangeIsNamedWithItsSetting(String range) {
    assertThatThrownBy(() -> allowing(range)).hasMessageContainingAll("SETTING", range);
  }

  @Test
  void aNameIsJudgedByTheAddressBehindIt() throws IOException {
    try (var server = new ServerSocket(0, 1, InetAddress.ofLiteral("127.0.0.1"))) {
      int port = server.getLocalPort();
      assertThatThrownBy(() -> guard.connect("localhost", port, Duration.ofSeconds(5)))
          .isInstanceOf(RefusedAddressException.class)
          .hasMessageContainingAll("localhost", "SETTING");
      try (var socket = allowing("127.0.0.1").connect("localhost", port, Duration.ofSeconds(5))) {
        assertThat(socket.getPort()).isEqualTo(port);
      }
    }
  }

  private static OutboundGuard allowing(String... ranges) {
    return new OutboundGuard(List.of(ranges), "SETTING", _ -> false);
  }
}
