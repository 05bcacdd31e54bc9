package io.talaria.orchestrator.runs;

import io.smallrye.reactive.messaging.kafka.api.OutgoingKafkaRecordMetadata;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.eclipse.microprofile.reactive.messaging.Channel;
import org.eclipse.microprofile.reactive.messaging.Emitter;
import org.eclipse.microprofile.reactive.messaging.Message;
import org.eclipse.microprofile.reactive.messaging.OnOverflow;

/** Not a singleton, which gRPC services would create before its channel exists. */
@ApplicationScoped
class KafkaSender {
  private final Emitter<byte[]> kafka;

  KafkaSender(
      @Channel("run-events") @OnOverflow(value = OnOverflow.Strategy.BUFFER, bufferSize = 1_000)
          Emitter<byte[]> kafka) {
    this.kafka = kafka;
  }

  /** Completes when Kafka has the record. */
  CompletionStage<Void> send(String topic, String key, byte[] payload) {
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
    return acknowledged;
  }
}
