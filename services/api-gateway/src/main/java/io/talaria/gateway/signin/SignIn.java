package io.talaria.gateway.signin;

import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Problem;
import jakarta.inject.Singleton;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.HttpHeaders;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;

/** Signs a request in before its body is read. */
@Singleton
public final class SignIn {
  private static final String BEARER = "Bearer ";

  private final OperatorKey operatorKey;
  private final SignedIn signedIn;

  SignIn(OperatorKey operatorKey, SignedIn signedIn) {
    this.operatorKey = operatorKey;
    this.signedIn = signedIn;
  }

  @ServerRequestFilter
  public void signIn(ResourceInfo route, HttpHeaders headers) {
    if (route.getResourceMethod().isAnnotationPresent(Open.class)) {
      return;
    }
    String authorization = headers.getHeaderString(HttpHeaders.AUTHORIZATION);
    if (authorization == null
        || !authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
      throw refusal("Send an API key in the header 'Authorization: Bearer <key>'.");
    }
    String token = authorization.substring(BEARER.length()).strip();
    signedIn.set(operatorKey.callerOf(token).orElseThrow(() -> refusal("Invalid API key.")));
  }

  private static ProblemException refusal(String message) {
    return new ProblemException(Problem.Kind.UNAUTHENTICATED, "gateway_auth_failed", message);
  }
}
