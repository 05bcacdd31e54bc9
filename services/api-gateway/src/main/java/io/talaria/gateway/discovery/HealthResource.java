package io.talaria.gateway.discovery;

import io.grpc.StatusRuntimeException;
import io.smallrye.common.annotation.RunOnVirtualThread;
import io.talaria.common.rpc.Peers;
import io.talaria.gateway.signin.Open;
import io.talaria.gateway.signin.SignedIn;
import io.talaria.proto.CheckHealthRequest;
import io.talaria.proto.HealthReport;
import io.talaria.proto.RunsGrpc;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jboss.resteasy.reactive.RestResponse;
import org.jspecify.annotations.Nullable;

/** Whether a turn can be served, and if not, why. */
@Path("/")
@RunOnVirtualThread
public class HealthResource {
  static final String PLATFORM = "hermes-agent";
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  public record Health(String status, String platform, String version) {}

  public record Check(String status, boolean required, String detail) {}

  public record Readiness(String status, Map<String, Check> checks) {}

  public record Platform(String state) {}

  public record DetailedHealth(
      String status,
      String platform,
      String version,
      Readiness readiness,
      String gatewayState,
      Map<String, Platform> platforms,
      int activeAgents,
      int queuedRuns,
      boolean gatewayBusy,
      boolean gatewayDrainable,
      @Nullable String exitReason,
      String updatedAt,
      long pid) {}

  private final RunsGrpc.RunsBlockingStub orchestrator;
  private final SignedIn signedIn;
  private final String version;

  HealthResource(
      Peers peers,
      SignedIn signedIn,
      @ConfigProperty(name = "quarkus.application.version") String version) {
    orchestrator = RunsGrpc.newBlockingStub(peers.orchestrator());
    this.signedIn = signedIn;
    this.version = version;
  }

  @GET
  @Open
  @Path("health")
  public RestResponse<Health> health() {
    return canServe(report(CheckHealthRequest.getDefaultInstance()))
        ? RestResponse.ok(new Health("ok", PLATFORM, version))
        : RestResponse.status(
            RestResponse.Status.SERVICE_UNAVAILABLE, new Health("unavailable", PLATFORM, version));
  }

  @GET
  @Open
  @Path("v1/health")
  public RestResponse<Health> healthUnderV1() {
    return health();
  }

  @GET
  @Path("health/detailed")
  public DetailedHealth detailedHealth() {
    HealthReport report =
        report(CheckHealthRequest.newBuilder().setCaller(signedIn.caller()).build());
    var checks = new LinkedHashMap<String, Check>();
    for (HealthReport.Check check : report.getChecksList()) {
      checks.put(
          check.getName(),
          new Check(check.getOk() ? "ok" : "failed", check.getRequired(), check.getDetail()));
    }
    boolean allOk = report.getChecksList().stream().allMatch(HealthReport.Check::getOk);
    String status = allOk ? "ok" : canServe(report) ? "degraded" : "unavailable";
    return new DetailedHealth(
        status,
        PLATFORM,
        version,
        new Readiness(status, checks),
        "running",
        Map.of("api_server", new Platform("connected")),
        report.getActiveRuns(),
        report.getQueuedRuns(),
        report.getActiveRuns() > 0,
        // Runs live in Postgres, so a gateway can go at any time.
        true,
        null,
        Instant.now().toString(),
        ProcessHandle.current().pid());
  }

  private HealthReport report(CheckHealthRequest request) {
    var own = HealthReport.Check.newBuilder().setName("orchestrator").setRequired(true);
    try {
      return orchestrator.withDeadlineAfter(TIMEOUT).checkHealth(request).toBuilder()
          .addChecks(0, own.setOk(true))
          .build();
    } catch (StatusRuntimeException e) {
      return HealthReport.newBuilder().addChecks(own.setDetail("Not answering.")).build();
    }
  }

  private static boolean canServe(HealthReport report) {
    return report.getChecksList().stream().allMatch(check -> check.getOk() || !check.getRequired());
  }
}
