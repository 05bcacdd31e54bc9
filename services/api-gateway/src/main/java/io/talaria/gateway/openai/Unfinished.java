package io.talaria.gateway.openai;

import io.talaria.proto.Outcome;
import java.util.Optional;

/** Hermes's way to say that the text is only as far as the work got. */
public record Unfinished(
    boolean completed, boolean partial, boolean failed, String error, String errorCode) {

  public static Optional<Unfinished> of(Outcome outcome) {
    return switch (outcome.getFinish()) {
      case LENGTH -> because("output_truncated", "The model reached its output limit.");
      case ITERATION_CAP -> because("iteration_cap", "The turn reached its limit of steps.");
      case REPEATED_FAILURE -> because("repeated_failure", "The same tool call kept failing.");
      default -> Optional.empty();
    };
  }

  private static Optional<Unfinished> because(String code, String error) {
    return Optional.of(new Unfinished(false, true, false, error, code));
  }
}
