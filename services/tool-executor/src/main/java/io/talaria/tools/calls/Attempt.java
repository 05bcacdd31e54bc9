package io.talaria.tools.calls;

import io.talaria.tools.Call;
import java.util.UUID;

/** One try, on this replica, to get the result of the call at (run, step, index). */
record Attempt(UUID id, int step, int index, Call call) {
  RunKey run() {
    return RunKey.of(call.caller(), call.runId());
  }
}
