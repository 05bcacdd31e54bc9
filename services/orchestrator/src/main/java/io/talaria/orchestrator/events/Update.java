package io.talaria.orchestrator.events;

import io.talaria.proto.Draft;
import io.talaria.proto.Notice;
import io.talaria.proto.Run;
import io.talaria.proto.Step;
import java.util.List;

/** News of a run, for its watchers. Any of it may be lost, since Postgres has the truth. */
sealed interface Update {
  record Drafted(Draft draft) implements Update {}

  record Noticed(Notice notice) implements Update {}

  /** From a worker on this replica, which saves its watchers a query. */
  record Committed(int firstIndex, List<Step> steps, Run run) implements Update {}

  /** Something happened that only Postgres can tell. */
  record Changed() implements Update {}
}
