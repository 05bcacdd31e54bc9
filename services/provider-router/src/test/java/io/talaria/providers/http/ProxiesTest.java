package io.talaria.providers.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.talaria.providers.Settings;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Chooses proxies only: nothing here opens a connection. */
class ProxiesTest {
  @ParameterizedTest
  @CsvSource({
    "api.vendor.test, '', true",
    "localhost, '', false",
    "127.0.0.2, '', false",
    "[::1], '', false",
    "api.vendor.test, *, false",
    "API.vendor.test, 'other.test, .Vendor.test', false",
    "vendor.test, *.vendor.test, false",
    "vendor.test, vendor.test:443, false",
    "vendor.test, vendor.test:80, true",
    "myvendor.test, vendor.test, true"
  })
  void loopbackAndTheListedHostsAreReachedDirectly(String host, String noProxy, boolean proxied) {
    var proxies = proxies(Map.of("https_proxy", "proxy.test:3128", "NO_PROXY", noProxy));

    assertThat(proxies.forHost(true, host, 443).isPresent()).isEqualTo(proxied);
    assertThat(proxies.forHost(false, host, 80)).isEmpty();
  }

  @Test
  void anUnusableProxyIsAnErrorThatHidesItsPassword() {
    var proxies = proxies(Map.of("HTTPS_PROXY", "ftp://me:hunter2@proxy.test"));

    assertThatThrownBy(() -> proxies.forHost(true, "vendor.test", 443))
        .hasMessageContaining("HTTPS_PROXY")
        .hasMessageNotContaining("hunter2");
  }

  private static Proxies proxies(Map<String, String> environment) {
    return new Proxies(Settings.of(environment).variables());
  }
}
