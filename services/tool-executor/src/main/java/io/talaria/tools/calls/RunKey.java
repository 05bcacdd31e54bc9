package io.talaria.tools.calls;

import io.talaria.proto.Caller;

/** Names a run. Its id alone would let one user speak of another's. */
record RunKey(String tenant, String user, String id) {
  static RunKey of(Caller caller, String id) {
    return new RunKey(caller.getTenant(), caller.getUser(), id);
  }
}
