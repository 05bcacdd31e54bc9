package io.talaria.orchestrator.history;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.talaria.proto.IndexedCall;
import io.talaria.proto.Step;
import io.talaria.proto.ToolOutcome;
import io.talaria.proto.ToolResult;

/** Builds steps. */
public final class Steps {
  private Steps() {}

  public static Step.Builder now() {
    return Step.newBuilder().setAtMillis(System.currentTimeMillis());
  }

  /** A result that Talaria gives in the tool's place. */
  public static Step result(IndexedCall call, String content, boolean failed) {
    var result =
        ToolResult.newBuilder()
            .setCallId(call.getCall().getId())
            .setName(call.getCall().getName())
            .setContent(content)
            .setFailed(failed);
    return now()
        .setResult(ToolOutcome.newBuilder().setIndex(call.getIndex()).setResult(result))
        .build();
  }

  public static Step refusal(IndexedCall call, String reason) {
    return result(
        call, JsonNodeFactory.instance.objectNode().put("error", reason).toString(), true);
  }
}
