package io.talaria.common.rpc;

import io.grpc.Context;
import io.grpc.stub.ServerCallStreamObserver;
import java.util.concurrent.CancellationException;

/** The sending side of a server stream. It blocks for a slow reader instead of buffering. */
public final class ResponseStream<T> {
  private final ServerCallStreamObserver<T> observer;
  private final Context context = Context.current();

  ResponseStream(ServerCallStreamObserver<T> observer) {
    this.observer = observer;
    observer.setOnReadyHandler(this::wake);
    observer.setOnCancelHandler(this::wake);
    onCancel(this::wake);
  }

  /**
   * Safe to call from several threads.
   *
   * @throws CancellationException if the reader has gone
   */
  public synchronized void send(T message) {
    try {
      while (!observer.isReady() && !isCancelled()) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while waiting for the reader");
    }
    if (isCancelled()) {
      throw new CancellationException("The reader has gone");
    }
    observer.onNext(message);
  }

  public boolean isCancelled() {
    return context.isCancelled();
  }

  /** Runs a non-blocking action when the call is over, whether it was cancelled or completed. */
  public void onCancel(Runnable action) {
    context.addListener(_ -> action.run(), Runnable::run);
  }

  private synchronized void wake() {
    notifyAll();
  }
}
