package io.talaria.sandbox;

import java.io.IOException;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Asks bwrap itself, so that a fault in our backend fails tests instead of skipping them. */
final class NeedsBubblewrap implements ExecutionCondition {
  private static final boolean WORKS = works();

  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    return WORKS
        ? ConditionEvaluationResult.enabled("bwrap works")
        : ConditionEvaluationResult.disabled("bwrap cannot run on this machine");
  }

  private static boolean works() {
    String command = "bwrap --unshare-all --unshare-user --ro-bind / / --proc /proc true";
    try {
      return new ProcessBuilder(command.split(" ")).start().onExit().join().exitValue() == 0;
    } catch (IOException notInstalled) {
      return false;
    }
  }
}
