package io.talaria.orchestrator.events;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;

/** One watcher's unread updates. A watcher that falls behind loses them, and reads Postgres. */
public final class Subscription implements AutoCloseable {
  private static final int MAX_UNREAD = 128;

  private final String runId;
  private final Consumer<Subscription> onClose;
  private final Queue<Update> unread = new ArrayDeque<>();

  Subscription(String runId, Consumer<Subscription> onClose) {
    this.runId = runId;
    this.onClose = onClose;
  }

  String runId() {
    return runId;
  }

  synchronized void offer(Update update) {
    if (unread.size() == MAX_UNREAD) {
      unread.clear();
      unread.add(new Update.Changed());
    }
    unread.add(update);
    notifyAll();
  }

  @SuppressWarnings("WaitNotInLoop") // Waking early only makes the watcher look at Postgres.
  synchronized Optional<Update> next(Duration patience) {
    try {
      if (unread.isEmpty()) {
        wait(patience.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while watching a run");
    }
    return Optional.ofNullable(unread.poll());
  }

  @Override
  public void close() {
    onClose.accept(this);
  }
}
