package io.talaria.systemtests;

import java.util.concurrent.FutureTask;
import java.util.function.Supplier;

/**
 * A value made on first use. A failure is kept too, so that each test does not wait for it anew.
 */
final class Once<T> {
  private final FutureTask<T> task;

  Once(Supplier<T> make) {
    task = new FutureTask<>(make::get);
  }

  synchronized T get() {
    task.run();
    if (task.state() == FutureTask.State.FAILED) {
      throw new IllegalStateException(task.exceptionNow());
    }
    return task.resultNow();
  }
}
