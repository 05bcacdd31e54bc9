package io.talaria.tools.calls;

import io.talaria.common.telemetry.Tracing;
import io.talaria.tools.Access;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;

/**
 * Starts each task once the earlier ones that it conflicts with have ended. Tasks have threads of
 * their own, outside any gRPC context, so they outlive the request that brought them.
 */
final class Schedule {
  private static final int MAX_AT_ONCE = 8;

  private record Task(Access access, CompletableFuture<Void> done) {}

  private final List<Task> tasks = new ArrayList<>();
  private final Semaphore slots = new Semaphore(MAX_AT_ONCE, true);

  void add(Access access, Runnable work) {
    var done =
        allDone(tasks.stream().filter(earlier -> earlier.access().conflictsWith(access)))
            .thenRunAsync(() -> inSlot(work), Tracing.virtualThreads());
    tasks.add(new Task(access, done));
  }

  /** Throws what a task threw. Tasks that were waiting for that one never start. */
  void await() {
    try {
      allDone(tasks.stream()).join();
    } catch (CompletionException wrapper) {
      throw wrapper.getCause() instanceof RuntimeException failure ? failure : wrapper;
    }
  }

  private void inSlot(Runnable work) {
    slots.acquireUninterruptibly();
    try {
      work.run();
    } finally {
      slots.release();
    }
  }

  private static CompletableFuture<Void> allDone(Stream<Task> tasks) {
    return CompletableFuture.allOf(tasks.map(Task::done).toArray(CompletableFuture<?>[]::new));
  }
}
