package io.talaria.common.db;

import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.vertx.core.runtime.context.VertxContextSafetyToggle;
import io.smallrye.common.vertx.VertxContext;
import io.smallrye.mutiny.Uni;
import io.talaria.common.telemetry.DatabaseTelemetry;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * The one bridge from blocking code to Hibernate Reactive. Each transaction gets a Vert.x context
 * of its own, because tasks that share one also share, and corrupt, its session.
 */
@Singleton
public final class Entities {
  private final Vertx vertx;

  Entities(Vertx vertx) {
    this.vertx = vertx;
  }

  public <T> T inTransaction(Supplier<Uni<T>> work) {
    Context context = VertxContext.createNewDuplicatedContext(vertx.getOrCreateContext());
    VertxContextSafetyToggle.setContextSafe(context, true);
    var answer = new CompletableFuture<T>();
    context.runOnContext(
        _ ->
            Uni.createFrom()
                .deferred(() -> Panache.withTransaction(work))
                .subscribe()
                .with(answer::complete, answer::completeExceptionally));
    return DatabaseTelemetry.operation("transaction", () -> Answers.await(answer));
  }

  /** For a look-up that may find nothing. */
  public <T> Optional<T> find(Supplier<Uni<T>> query) {
    return inTransaction(() -> query.get().map(Optional::ofNullable));
  }
}
