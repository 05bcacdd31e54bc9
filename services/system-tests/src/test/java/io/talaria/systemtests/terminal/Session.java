package io.talaria.systemtests.terminal;

import static java.util.concurrent.TimeUnit.MINUTES;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.talaria.proto.Caller;
import io.talaria.proto.CancelCallsRequest;
import io.talaria.proto.DescribeSandboxRequest;
import io.talaria.proto.ExecuteRequest;
import io.talaria.proto.IndexedCall;
import io.talaria.proto.SandboxesGrpc;
import io.talaria.proto.ToolCall;
import io.talaria.proto.ToolResult;
import io.talaria.proto.ToolsGrpc;
import io.talaria.proto.Workspace;
import io.talaria.systemtests.Product;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** One user's conversation, which calls tools as the orchestrator does. */
final class Session {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Workspace WORKSPACE = Workspace.newBuilder().setAgent("helper").build();

  record Answer(JsonNode json, boolean failed) {
    String text(String field) {
      return json.required(field).asText();
    }

    String output() {
      return text("output");
    }

    int exitCode() {
      return json.required("exit_code").asInt();
    }
  }

  private final Product product;
  private final Caller caller;
  private final String id = UUID.randomUUID().toString();
  private final AtomicInteger steps = new AtomicInteger();
  private volatile String runId = UUID.randomUUID().toString();

  /** Of a new user, who is an operator so that commands also run where bubblewrap cannot. */
  Session(Product product) {
    this(
        product,
        Caller.newBuilder()
            .setTenant("default")
            .setUser(UUID.randomUUID().toString())
            .addCapabilities("operator")
            .build());
  }

  private Session(Product product, Caller caller) {
    this.product = product;
    this.caller = caller;
  }

  /** A command that lasts, and that {@link #isRunning} can tell from every other on the host. */
  static String sleeper() {
    return "sleep 300." + ThreadLocalRandom.current().nextInt(100_000_000, 1_000_000_000);
  }

  static boolean isRunning(String sleeper) {
    return ProcessHandle.allProcesses()
        .anyMatch(it -> it.info().commandLine().orElse("").endsWith("/" + sleeper));
  }

  Session anotherOfTheSameUser() {
    return new Session(product, caller);
  }

  Answer terminal(String command) {
    return terminal(command, Map.of());
  }

  Answer terminal(String command, Map<String, ?> options) {
    var arguments = new HashMap<String, Object>(options);
    arguments.put("command", command);
    return call("terminal", arguments);
  }

  /** Returns the job's id. */
  String background(String command) {
    return terminal(command, Map.of("background", true)).text("session_id");
  }

  Answer process(String action, String job) {
    return process(action, job, Map.of());
  }

  Answer process(String action, String job, Map<String, ?> options) {
    var arguments = new HashMap<String, Object>(options);
    arguments.putAll(Map.of("action", action, "session_id", job));
    return call("process", arguments);
  }

  Answer call(String tool, Map<String, ?> arguments) {
    try {
      var call =
          ToolCall.newBuilder()
              .setId("call")
              .setName(tool)
              .setArguments(JSON.writeValueAsString(arguments));
      var request =
          ExecuteRequest.newBuilder()
              .setCaller(caller)
              .setWorkspace(WORKSPACE)
              .setSessionId(id)
              .setRunId(runId)
              .setStep(steps.incrementAndGet())
              .addToolsets("terminal")
              .addToolsets("file")
              .addCalls(IndexedCall.newBuilder().setCall(call));
      ToolResult result = tools().execute(request.build()).next().getResult();
      return new Answer(JSON.readTree(result.getContent()), result.getFailed());
    } catch (JsonProcessingException e) {
      throw new AssertionError(e);
    }
  }

  /** Stops the run. Later calls belong to the next. */
  void stop() {
    var request = CancelCallsRequest.newBuilder().setCaller(caller).setWorkspace(WORKSPACE);
    tools().cancelCalls(request.setRunId(runId).build());
    runId = UUID.randomUUID().toString();
  }

  boolean isIsolated() {
    return SandboxesGrpc.newBlockingStub(product.rpc("sandbox-runner"))
        .describeSandbox(DescribeSandboxRequest.newBuilder().setCaller(caller).build())
        .getIsolated();
  }

  private ToolsGrpc.ToolsBlockingStub tools() {
    return ToolsGrpc.newBlockingStub(product.rpc("tool-executor")).withDeadlineAfter(2, MINUTES);
  }
}
