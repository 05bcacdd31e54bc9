package io.talaria.orchestrator.loop;

import io.talaria.proto.Usage;

/** A model for side tasks. It has no tools, and the user does not see what it writes. */
public interface Aide {
  record Written(String text, Usage usage) {}

  /**
   * Returns a whole answer that is not empty.
   *
   * @throws io.talaria.common.problems.ProblemException if there is none
   */
  Written answer(String instructions, String material);
}
