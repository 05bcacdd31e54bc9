package io.talaria.orchestrator.loop;

import io.talaria.proto.Outcome;
import io.talaria.proto.Question;

/** Why the loop returned. Its last steps are left uncommitted, to be stored along with this. */
public sealed interface Ending {
  record Finished(Outcome outcome) implements Ending {}

  record Parked(Question question) implements Ending {}
}
