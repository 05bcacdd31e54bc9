package io.talaria.tools;

/** Ends a call. The message is for the model: what failed, and what it can do about it. */
public final class ToolFailure extends RuntimeException {
  public ToolFailure(String message) {
    super(message);
  }
}
