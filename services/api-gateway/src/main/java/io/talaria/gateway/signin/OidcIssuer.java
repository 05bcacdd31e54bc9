package io.talaria.gateway.signin;

import io.quarkus.oidc.Oidc;
import io.quarkus.oidc.OidcTenantConfig;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;

/** Turns quarkus-oidc on if an issuer is set. */
@Singleton
final class OidcIssuer {
  void configure(@Observes Oidc oidc, OidcSettings settings) {
    if (settings.issuer().isEmpty()) {
      return;
    }
    if (settings.audience().isEmpty()) {
      throw new IllegalStateException(
          "Set TALARIA_OIDC_AUDIENCE too, or a token for any other application would sign in.");
    }
    oidc.create(
        OidcTenantConfig.authServerUrl(settings.issuer().get())
            .roles()
            .roleClaimPath(settings.capabilitiesClaim())
            .end()
            .token()
            .audience(settings.audience().get())
            .subjectRequired()
            .lifespanGrace(30)
            .forcedJwkRefreshInterval(Duration.ofMinutes(1))
            // What fails here may be some other secret, which the issuer has no business seeing.
            .allowJwtIntrospection(false)
            .allowOpaqueTokenIntrospection(false)
            .end()
            .build());
  }
}
