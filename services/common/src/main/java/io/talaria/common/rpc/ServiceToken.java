package io.talaria.common.rpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.quarkus.grpc.GlobalInterceptor;
import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Problem;
import jakarta.inject.Singleton;
import java.security.MessageDigest;

/**
 * Refuses every RPC that lacks the shared token, since services believe the caller that it names.
 */
@Singleton
@GlobalInterceptor
final class ServiceToken implements ServerInterceptor {
  static final Metadata.Key<String> HEADER =
      Metadata.Key.of("talaria-token", Metadata.ASCII_STRING_MARSHALLER);

  private final byte[] token;

  ServiceToken(RpcConfig config) {
    token = config.token().getBytes(UTF_8);
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    String offered = headers.get(HEADER);
    if (offered != null && MessageDigest.isEqual(token, offered.getBytes(UTF_8))) {
      return next.startCall(call, headers);
    }
    var refusal =
        new ProblemException(
                Problem.Kind.UNAVAILABLE,
                "service_token_refused",
                "One service refused another. Give them all the same TALARIA_RPC_TOKEN.")
            .toStatus();
    call.close(Status.UNAUTHENTICATED, refusal.getTrailers());
    return new ServerCall.Listener<>() {};
  }
}
