package io.talaria.gateway.turns;

import io.grpc.Channel;
import io.talaria.common.rpc.Outages;
import io.talaria.common.rpc.Peers;
import io.talaria.proto.AgentsGrpc;
import io.talaria.proto.RunsGrpc;
import io.talaria.proto.SessionsGrpc;
import io.talaria.proto.TenantsGrpc;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.function.Supplier;

/** Stubs for the orchestrator's services. Each is good for one call, which waits out a restart. */
@Singleton
public final class Orchestrator {
  static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Channel channel;

  Orchestrator(Peers peers) {
    channel = peers.orchestrator();
  }

  /** For a call that is safe to repeat, which then also outlasts a replica that dies under it. */
  public static <T> T repeating(Supplier<T> call) {
    return Outages.outlast(PATIENCE, call);
  }

  public RunsGrpc.RunsBlockingStub runs() {
    return RunsGrpc.newBlockingStub(channel).withWaitForReady().withDeadlineAfter(PATIENCE);
  }

  public SessionsGrpc.SessionsBlockingStub sessions() {
    return SessionsGrpc.newBlockingStub(channel).withWaitForReady().withDeadlineAfter(PATIENCE);
  }

  public AgentsGrpc.AgentsBlockingStub agents() {
    return AgentsGrpc.newBlockingStub(channel).withWaitForReady().withDeadlineAfter(PATIENCE);
  }

  public TenantsGrpc.TenantsBlockingStub tenants() {
    return TenantsGrpc.newBlockingStub(channel).withWaitForReady().withDeadlineAfter(PATIENCE);
  }

  RunsGrpc.RunsStub streams() {
    return RunsGrpc.newStub(channel);
  }
}
