package io.talaria.orchestrator.admission;

import io.talaria.orchestrator.runs.NewRun;

/**
 * Where a request wants to go on from.
 *
 * @param agent of that history, or empty if it is not known
 * @param repliesTo the run whose answer the request names or repeats, or empty
 */
record Continuation(
    String sessionId, NewRun.Parent parent, Fork fork, String agent, String repliesTo) {

  /** When the run gets a session of its own instead. */
  enum Fork {
    NEVER,
    IF_BUSY,
    IF_BUSY_OR_MOVED_ON
  }
}
