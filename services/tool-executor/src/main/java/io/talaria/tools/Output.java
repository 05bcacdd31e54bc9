package io.talaria.tools;

import com.google.protobuf.ByteString;
import io.talaria.proto.ExecExit;

/** What a process printed, and how it ended. */
public record Output(ByteString stdout, ByteString stderr, ExecExit exit) {
  /**
   * The output of a script that had to succeed.
   *
   * @param failure what the model is told otherwise, before the reason
   */
  public Fields fields(String failure) {
    if (exit.getTimedOut()) {
      throw new ToolFailure(failure + ": it took too long.");
    }
    if (exit.getCode() != 0) {
      String reason = stderr.toStringUtf8().strip();
      throw new ToolFailure(
          failure + ": " + (reason.isEmpty() ? "exit code " + exit.getCode() : reason));
    }
    return new Fields(stdout);
  }
}
