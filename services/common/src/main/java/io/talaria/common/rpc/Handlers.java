package io.talaria.common.rpc;

import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.talaria.common.problems.ProblemException;
import io.talaria.common.telemetry.Tracing;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/**
 * Runs blocking gRPC handlers on virtual threads. Quarkus's own {@code @RunOnVirtualThread} loses
 * about one gRPC call in 400 (quarkusio/quarkus#48940), so services hand off through here.
 *
 * <p>A handler runs in the call's gRPC context: the RPCs that it makes are cancelled with the call.
 * Work that must outlive the call belongs on a thread of its own.
 */
public final class Handlers {
  private static final Logger LOG = Logger.getLogger(Handlers.class);

  private Handlers() {}

  public static <T> void unary(StreamObserver<T> observer, Supplier<T> handler) {
    streaming(observer, (ResponseStream<T> responses) -> responses.send(handler.get()));
  }

  public static <T> void streaming(
      StreamObserver<T> observer, Consumer<ResponseStream<T>> handler) {
    var responses = new ResponseStream<>((ServerCallStreamObserver<T>) observer);
    Runnable work =
        () -> {
          try {
            handler.accept(responses);
            observer.onCompleted();
          } catch (RuntimeException | Error failure) {
            observer.onError(toStatus(failure));
          }
        };
    Tracing.virtualThreads().execute(Context.current().wrap(work));
  }

  private static StatusRuntimeException toStatus(Throwable failure) {
    var problem = ProblemException.problemOf(failure);
    if (problem.isPresent()) {
      return new ProblemException(problem.get()).toStatus();
    }
    if (failure instanceof CancellationException || Context.current().isCancelled()) {
      return Status.CANCELLED.asRuntimeException();
    }
    if (Outages.isOutage(failure) || Shutdown.hasBegun()) {
      return Status.UNAVAILABLE.withDescription(failure.getMessage()).asRuntimeException();
    }
    LOG.error("An RPC handler failed", failure);
    return ProblemException.internal().toStatus();
  }
}
