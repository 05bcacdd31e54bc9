package io.talaria.sandbox;

import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** The receiving side of a client stream. It holds a fast sender back instead of buffering. */
final class RequestStream<T> implements StreamObserver<T> {
  private final ServerCallStreamObserver<?> call;
  private final BlockingQueue<Optional<T>> arrived = new LinkedBlockingQueue<>();

  RequestStream(StreamObserver<?> responses) {
    call = (ServerCallStreamObserver<?>) responses;
    call.disableAutoRequest();
    call.request(1);
  }

  /** Empty once the stream has ended or broken. */
  Optional<T> next() {
    try {
      Optional<T> message = arrived.take();
      if (message.isPresent()) {
        call.request(1);
      }
      return message;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    }
  }

  @Override
  public void onNext(T message) {
    arrived.add(Optional.of(message));
  }

  @Override
  public void onError(Throwable failure) {
    onCompleted();
  }

  @Override
  public void onCompleted() {
    arrived.add(Optional.empty());
  }
}
