package io.talaria.gateway.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.io.Resources;
import io.quarkus.redis.client.RedisClientName;
import io.quarkus.runtime.Startup;
import io.talaria.common.problems.ProblemException;
import io.talaria.proto.Problem;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.Request;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Caps a tenant's requests over all replicas. While Redis is away, each counts only its own. */
@Startup
@Singleton
final class RequestLimit {
  /** A new limit starts with nothing owed. */
  private record Limit(String tenant, int perMinute) {}

  private final Redis redis;
  private final int defaultLimit;
  private final String script;
  private final LoadingCache<Limit, Allowance> allowances =
      CacheBuilder.newBuilder()
          .expireAfterAccess(Duration.ofMinutes(10))
          .build(CacheLoader.from(this::allowance));

  RequestLimit(
      @RedisClientName("limits") Redis redis,
      @ConfigProperty(name = "talaria.limits.requests-per-minute", defaultValue = "60000")
          int defaultLimit)
      throws IOException {
    if (defaultLimit < 1) {
      throw new IllegalStateException("Set TALARIA_LIMITS_REQUESTS_PER_MINUTE to 1 or more.");
    }
    this.redis = redis;
    this.defaultLimit = defaultLimit;
    script = Resources.toString(Resources.getResource("redis/spend-allowance.lua"), UTF_8);
  }

  void admit(Account account) {
    int perMinute = Objects.requireNonNullElse(account.requestsPerMinute(), defaultLimit);
    var limit = new Limit(account.caller().getTenant(), perMinute);
    Duration wait = allowances.getUnchecked(limit).spend();
    if (wait.isPositive()) {
      int seconds = (int) wait.toSeconds() + 1;
      throw new ProblemException(
          Problem.newBuilder()
              .setKind(Problem.Kind.RATE_LIMITED)
              .setCode("request_rate_limit")
              .setMessage(
                  "The tenant is at its limit of %d requests a minute. Try again in %d s."
                      .formatted(perMinute, seconds))
              .setRetryAfterSeconds(seconds)
              .build());
    }
  }

  private Allowance allowance(Limit limit) {
    String key = "talaria:rate:" + limit.tenant + ":" + limit.perMinute;
    return new Allowance(limit.perMinute, System::nanoTime, nanos -> addDebt(key, nanos));
  }

  private CompletionStage<Long> addDebt(String key, long nanos) {
    return redis
        .send(Request.cmd(Command.EVAL).arg(script).arg(1).arg(key).arg(nanos / 1_000))
        .timeout(1, TimeUnit.SECONDS)
        .map(micros -> micros.toLong() * 1_000)
        .toCompletionStage();
  }
}
