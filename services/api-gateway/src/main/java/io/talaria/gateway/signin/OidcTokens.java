package io.talaria.gateway.signin;

import com.google.common.base.Throwables;
import io.quarkus.oidc.AccessTokenCredential;
import io.quarkus.oidc.TenantIdentityProvider;
import io.quarkus.security.AuthenticationFailedException;
import io.quarkus.security.identity.SecurityIdentity;
import io.talaria.common.callers.Capability;
import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Caller;
import io.talaria.proto.Problem;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.json.JsonString;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.eclipse.microprofile.jwt.JsonWebToken;
import org.jboss.logging.Logger;

/** Reads a caller from an identity provider's bearer token. */
@ApplicationScoped // Made on first use: SignIn is made before there is any OIDC configuration.
class OidcTokens {
  private static final Logger LOG = Logger.getLogger(OidcTokens.class);
  private static final Pattern SIGNED_JWT = Pattern.compile("[\\w-]+\\.[\\w-]+\\.[\\w-]+");
  private static final Duration TIMEOUT = Duration.ofSeconds(15);

  /** Whoever runs the identity provider does not thereby run the installation. */
  private static final Set<Capability> GRANTABLE =
      EnumSet.complementOf(EnumSet.of(Capability.OPERATOR, Capability.ACT_FOR_USERS));

  private final OidcSettings settings;
  private final TenantIdentityProvider issuer;

  OidcTokens(OidcSettings settings, TenantIdentityProvider issuer) {
    this.settings = settings;
    this.issuer = issuer;
  }

  /** Empty if OIDC is off, or this is no JWT. */
  Optional<Caller> callerOf(String token) {
    if (settings.issuer().isEmpty() || !SIGNED_JWT.matcher(token).matches()) {
      return Optional.empty();
    }
    SecurityIdentity identity = verify(token);
    var claims = (JsonWebToken) identity.getPrincipal();
    if (!Names.FOREIGN_ID.matcher(claims.getSubject()).matches()) {
      throw SignIn.refusal("The token's 'sub' must be 1 to 255 printable characters.");
    }
    String prefix = settings.capabilityPrefix().orElse("");
    var caller =
        Caller.newBuilder()
            .setTenant(tenantIn(claims))
            .setUser(Names.ofSubject(claims.getSubject()));
    GRANTABLE.stream()
        .map(Capability::id)
        .filter(id -> identity.getRoles().contains(prefix + id))
        .forEach(caller::addCapabilities);
    return Optional.of(caller.build());
  }

  private SecurityIdentity verify(String token) {
    try {
      return issuer.authenticate(new AccessTokenCredential(token)).await().atMost(TIMEOUT);
    } catch (AuthenticationFailedException e) {
      throw SignIn.refusal(
          "The token has expired, or its signature, issuer or audience is not the expected one.");
    } catch (RuntimeException e) {
      LOG.warnf("A token could not be checked: %s", Throwables.getRootCause(e).toString());
      throw new ProblemException(
          Problem.newBuilder()
              .setKind(Problem.Kind.UNAVAILABLE)
              .setCode("issuer_unavailable")
              .setMessage("The identity provider in TALARIA_OIDC_ISSUER is not answering.")
              .setRetryAfterSeconds(5)
              .build());
    }
  }

  private String tenantIn(JsonWebToken claims) {
    Object claim = claims.getClaim(settings.tenantClaim());
    String tenant =
        switch (claim) {
          case null -> settings.defaultTenant().orElse("");
          case String text -> text;
          case JsonString text -> text.getString();
          default -> "";
        };
    if (!Names.TENANT.matcher(tenant).matches()) {
      throw new ProblemException(
          Problem.Kind.FORBIDDEN,
          "tenant_claim_missing",
          "The token's claim '%s' must be a tenant's name.".formatted(settings.tenantClaim()));
    }
    return tenant;
  }
}
