package io.talaria.orchestrator.loop;

import io.talaria.proto.ModelOptions;
import io.talaria.proto.ModelReply;

/** The model, as the loop sees it. */
public interface Model {
  /** Asks for the next reply to the journal's history, and streams it to the run's watchers. */
  ModelReply reply(ModelOptions options);
}
