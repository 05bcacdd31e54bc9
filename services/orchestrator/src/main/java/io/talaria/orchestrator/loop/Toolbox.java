package io.talaria.orchestrator.loop;

import io.talaria.orchestrator.history.OpenReply;
import io.talaria.proto.IndexedCall;
import io.talaria.proto.ToolOutcome;
import java.util.List;
import java.util.function.Consumer;

/** The tools, as the loop sees them. */
public interface Toolbox {
  /** Gives each call an outcome, in any order. A call that ran before is not run again. */
  void execute(OpenReply reply, List<IndexedCall> calls, Consumer<ToolOutcome> outcomes);
}
