package io.talaria.systemtests.model;

import java.util.concurrent.CompletableFuture;

/** Holds a reply in mid-stream until the test lets it go. Once released, it stays open. */
public final class Gate {
  private final CompletableFuture<Boolean> reached = new CompletableFuture<>();
  private final CompletableFuture<Boolean> released = new CompletableFuture<>();

  /** Waits until a reply has sent everything that comes before this gate. */
  public void awaitReached() {
    Waits.await(reached, "a reply to reach the gate");
  }

  public void release() {
    released.complete(true);
  }

  /** Blocks the reply until the gate is released or its reader has gone. */
  void pass(CompletableFuture<?> hangUp) {
    reached.complete(true);
    CompletableFuture.anyOf(released, hangUp).join();
  }
}
