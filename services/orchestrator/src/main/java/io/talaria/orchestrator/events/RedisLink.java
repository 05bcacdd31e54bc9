package io.talaria.orchestrator.events;

import io.vertx.core.Future;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One pipelined connection to Redis. While it is down, commands fail at once instead of waiting.
 */
final class RedisLink {
  private static final int TIMEOUT_MILLIS = 2_000;

  private final Redis redis;
  private final Consumer<Response> pushes;
  private final AtomicReference<@Nullable RedisConnection> connection = new AtomicReference<>();

  RedisLink(Redis redis, Consumer<Response> pushes) {
    this.redis = redis;
    this.pushes = pushes;
  }

  boolean isUp() {
    return connection.get() != null;
  }

  /** Returns whether it made a new connection, and throws if it could not. */
  boolean connectIfDown() {
    if (isUp()) {
      return false;
    }
    RedisConnection opened = await(redis.connect());
    opened
        .handler(pushes::accept)
        .exceptionHandler(_ -> drop(opened))
        .endHandler(_ -> drop(opened));
    connection.set(opened);
    return true;
  }

  /** Empty if Redis gave no answer. */
  Optional<Response> call(Request request) {
    RedisConnection current = connection.get();
    if (current == null) {
      return Optional.empty();
    }
    try {
      return Optional.ofNullable(await(current.send(request)));
    } catch (CompletionException e) {
      drop(current);
      return Optional.empty();
    }
  }

  /** Sends without waiting. */
  void cast(Request request) {
    RedisConnection current = connection.get();
    if (current != null) {
      current.send(request).onFailure(_ -> drop(current));
    }
  }

  // The event loop calls this from inside the client, so a lock or a close here would deadlock.
  private void drop(RedisConnection broken) {
    if (connection.compareAndSet(broken, null)) {
      Thread.startVirtualThread(broken::close);
    }
  }

  private static <T> T await(Future<T> answer) {
    return answer
        .toCompletionStage()
        .toCompletableFuture()
        .orTimeout(TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
        .join();
  }
}
