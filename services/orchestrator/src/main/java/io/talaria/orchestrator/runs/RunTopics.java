package io.talaria.orchestrator.runs;

import io.smallrye.reactive.messaging.kafka.api.OutgoingKafkaRecordMetadata;
import io.talaria.common.chores.Chore;
import io.talaria.common.db.Schema;
import io.talaria.common.db.Sql;
import io.talaria.common.outbox.Outbox;
import io.talaria.orchestrator.OrchestratorSchema;
import io.talaria.proto.Caller;
import io.talaria.proto.RunQueued;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.eclipse.microprofile.reactive.messaging.Channel;
import org.eclipse.microprofile.reactive.messaging.Emitter;
import org.eclipse.microprofile.reactive.messaging.Message;
import org.eclipse.microprofile.reactive.messaging.OnOverflow;

/** The orchestrator's Kafka events, which leave through its outbox. */
@Singleton
public final class RunTopics {
  static final String FINISHED = "talaria.runs.finished";
  private static final String QUEUED = "talaria.runs.queued.";

  private final Outbox outbox = new Outbox(new Schema(OrchestratorSchema.NAME));
  private final Emitter<byte[]> kafka;
  private final Chore relay;
  private volatile boolean reachable = true;

  RunTopics(
      Sql sql,
      @Channel("run-events") @OnOverflow(value = OnOverflow.Strategy.BUFFER, bufferSize = 1_000)
          Emitter<byte[]> kafka) {
    this.kafka = kafka;
    // Sending on a timer batches the events and keeps Kafka's work off the way of a turn.
    relay =
        new Chore(
            "Sending events to Kafka", Duration.ofMillis(250), () -> outbox.flush(sql, this::send));
  }

  public Chore relay() {
    return relay;
  }

  /** Whether Kafka took the last event that this replica offered. */
  public boolean isReachable() {
    return reachable;
  }

  void announceQueued(Sql transaction, Caller caller, String runId, String pool) {
    var event = RunQueued.newBuilder().setCaller(caller).setRunId(runId).build();
    outbox.add(transaction, caller, QUEUED + pool, runId, event);
  }

  private CompletionStage<Void> send(String topic, String key, byte[] payload) {
    var acknowledged = new CompletableFuture<Void>();
    kafka.send(
        Message.of(payload)
            .addMetadata(
                OutgoingKafkaRecordMetadata.<String>builder().withTopic(topic).withKey(key).build())
            .withAck(() -> acknowledged.completeAsync(() -> null, Runnable::run))
            .withNack(
                failure -> {
                  acknowledged.completeExceptionally(failure);
                  return CompletableFuture.completedFuture(null);
                }));
    return acknowledged.whenComplete((_, failure) -> reachable = failure == null);
  }
}
