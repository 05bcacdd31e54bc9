package io.talaria.gateway.signin;

import io.talaria.common.callers.Capability;
import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Caller;
import io.talaria.proto.Problem;
import jakarta.inject.Singleton;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.HttpHeaders;
import java.lang.reflect.Method;
import java.util.Optional;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;

/** Signs a request in before its body is read. It blocks, as the routes do. */
@Singleton
public final class SignIn {
  private static final String BEARER = "Bearer ";

  private final OperatorKey operatorKey;
  private final OidcTokens tokens;
  private final Accounts accounts;
  private final RequestLimit limit;
  private final SignedIn signedIn;

  SignIn(
      OperatorKey operatorKey,
      OidcTokens tokens,
      Accounts accounts,
      RequestLimit limit,
      SignedIn signedIn) {
    this.operatorKey = operatorKey;
    this.tokens = tokens;
    this.accounts = accounts;
    this.limit = limit;
    this.signedIn = signedIn;
  }

  @ServerRequestFilter
  public void signIn(ResourceInfo route, HttpHeaders headers) {
    Method method = route.getResourceMethod();
    if (method.isAnnotationPresent(Open.class)) {
      return;
    }
    String token = tokenIn(headers);
    Account account = accountOf(token);
    // An operator must be able to lift a limit that their own tenant has reached.
    if (!Capability.OPERATOR.heldBy(account.caller())) {
      limit.admit(account);
    }
    signedIn.set(
        callerOf(account, method, headers), () -> callerOf(accountOf(token), method, headers));
  }

  private static String tokenIn(HttpHeaders headers) {
    String authorization = headers.getHeaderString(HttpHeaders.AUTHORIZATION);
    if (authorization == null
        || !authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
      throw refusal("Send an API key in the header 'Authorization: Bearer <key>'.");
    }
    return authorization.substring(BEARER.length()).strip();
  }

  private Account accountOf(String token) {
    return operatorKey
        .callerOf(token)
        .map(operator -> new Account(operator, null))
        .or(() -> ApiKey.parse(token).flatMap(accounts::ownerOf))
        .or(() -> tokens.callerOf(token).map(accounts::vouchedFor))
        .orElseThrow(() -> refusal("Invalid API key."));
  }

  private Caller callerOf(Account account, Method route, HttpHeaders headers) {
    if (!Capability.ACT_FOR_USERS.heldBy(account.caller())) {
      return account.caller();
    }
    Caller frontend = account.caller();
    Optional<Caller> named = EndUsers.named(frontend, headers);
    if (named.isEmpty() && route.isAnnotationPresent(EndUserOptional.class)) {
      return EndUsers.nobody(frontend);
    }
    return accounts.vouchedFor(named.orElseThrow(EndUsers::missing)).caller();
  }

  static ProblemException refusal(String message) {
    return new ProblemException(Problem.Kind.UNAUTHENTICATED, "gateway_auth_failed", message);
  }
}
