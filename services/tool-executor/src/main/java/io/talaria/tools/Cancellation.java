package io.talaria.tools;

/** Says whether a call's run was stopped. Its processes are killed without the tool's help. */
public final class Cancellation {
  private volatile boolean cancelled;

  public void cancel() {
    cancelled = true;
  }

  public boolean isCancelled() {
    return cancelled;
  }

  /** Ends the call if its run was stopped. */
  public void check() {
    if (cancelled) {
      throw new ToolFailure("The run was stopped before this call finished.");
    }
  }
}
