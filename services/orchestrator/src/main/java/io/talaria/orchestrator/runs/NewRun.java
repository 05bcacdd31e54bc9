package io.talaria.orchestrator.runs;

import com.google.protobuf.ByteString;
import io.talaria.proto.Run;
import io.talaria.proto.RunSpec;
import io.talaria.proto.StartRequest;
import io.talaria.proto.Step;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run that is about to be stored.
 *
 * @param status QUEUED, RUNNING to claim it in the same commit, or COMPLETED if it needs no worker
 */
public record NewRun(
    StartRequest request,
    String sessionId,
    String agent,
    String pool,
    Parent parent,
    RunSpec spec,
    List<Step> steps,
    Run.Status status,
    ByteString transcriptDigest) {

  /** What a run goes on from. */
  public sealed interface Parent {}

  /** Whichever run is the newest of the session when this one is claimed. */
  public record Head() implements Parent {}

  /** A null id starts a new history. */
  public record Fixed(@Nullable String runId) implements Parent {
    /** An empty id starts a new history. */
    public static Fixed after(String runId) {
      return new Fixed(runId.isEmpty() ? null : runId);
    }
  }
}
