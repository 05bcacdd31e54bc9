package io.talaria.orchestrator.retention;

import io.talaria.common.rpc.Outages;
import io.talaria.common.rpc.Peers;
import io.talaria.proto.Caller;
import io.talaria.proto.ForgetToolDataRequest;
import io.talaria.proto.ToolsGrpc;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;

/** The call records and to-do lists that the tool executor keeps. */
@Singleton
public final class ToolData {
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private final ToolsGrpc.ToolsBlockingStub executor;

  ToolData(Peers peers) {
    executor = ToolsGrpc.newBlockingStub(peers.toolExecutor());
  }

  /** The session must be idle. */
  public void forgetSession(Caller caller, String id) {
    forget(ForgetToolDataRequest.newBuilder().setCaller(caller).setSessionId(id));
  }

  void forgetRuns(Caller caller, List<String> ids) {
    var named = ForgetToolDataRequest.Runs.newBuilder().addAllIds(ids);
    forget(ForgetToolDataRequest.newBuilder().setCaller(caller).setRuns(named));
  }

  private void forget(ForgetToolDataRequest.Builder request) {
    Outages.outlast(PATIENCE, () -> executor.withDeadlineAfter(PATIENCE).forget(request.build()));
  }
}
