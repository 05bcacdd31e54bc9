package io.talaria.common.outbox;

import com.google.protobuf.MessageLite;
import io.talaria.common.db.Schema;
import io.talaria.common.db.Sql;
import io.talaria.common.telemetry.KafkaTelemetry;
import io.talaria.proto.Caller;
import io.vertx.sqlclient.Row;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A service's {@code outbox} table. An event stays there until the broker has acknowledged it, so
 * it is delivered at least once.
 */
public final class Outbox {
  private static final int BATCH = 200;
  private static final int ACKNOWLEDGE_SECONDS = 20;

  /** Hands one event to the broker. */
  public interface Broker {
    CompletionStage<Void> send(
        String topic, String key, byte[] payload, @Nullable String traceparent);
  }

  private final String insert;
  private final String takeBatch;

  public Outbox(Schema schema) {
    insert =
        """
        INSERT INTO %s.outbox (tenant, user_id, topic, key, payload, traceparent)
        VALUES ($1, $2, $3, $4, $5, $6)
        """
            .formatted(schema.name());
    takeBatch =
        """
        WITH taken AS (
          DELETE FROM %1$s.outbox
          WHERE id IN (SELECT id FROM %1$s.outbox ORDER BY id LIMIT $1 FOR UPDATE SKIP LOCKED)
          RETURNING id, topic, key, payload, traceparent)
        SELECT * FROM taken ORDER BY id
        """
            .formatted(schema.name());
  }

  public void add(
      Sql transaction,
      Caller caller,
      String topic,
      String key,
      MessageLite event,
      @Nullable String traceparent) {
    transaction.update(
        insert, caller.getTenant(), caller.getUser(), topic, key, event.toByteArray(), traceparent);
  }

  /** Sends all that is waiting. Replicas may do this at the same time. */
  public void flush(Sql sql, Broker broker) {
    int sent;
    do {
      sent = sql.inTransaction(transaction -> send(transaction.rows(takeBatch, BATCH), broker));
    } while (sent == BATCH);
  }

  private static int send(List<Row> events, Broker broker) {
    CompletableFuture.allOf(
            events.stream()
                .map(event -> send(event, broker))
                .map(CompletionStage::toCompletableFuture)
                .toArray(CompletableFuture[]::new))
        .orTimeout(ACKNOWLEDGE_SECONDS, TimeUnit.SECONDS)
        .join();
    return events.size();
  }

  private static CompletionStage<Void> send(Row event, Broker broker) {
    String topic = event.getString("topic");
    byte[] payload = event.getBuffer("payload").getBytes();
    return KafkaTelemetry.send(
        topic,
        event.getString("traceparent"),
        traceparent -> broker.send(topic, event.getString("key"), payload, traceparent));
  }
}
