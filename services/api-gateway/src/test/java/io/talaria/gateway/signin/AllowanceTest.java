package io.talaria.gateway.signin;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AllowanceTest {
  private long now = -5;
  private long sharedPaidOffAt = now;

  @Test
  void aRefusalSaysExactlyHowLongToWait() {
    var allowance = new Allowance(3, () -> now, this::sharedLedger);
    assertThat(admitted(allowance, 10)).isEqualTo(3);

    assertThat(allowance.spend()).isEqualTo(Duration.ofSeconds(20));
    now += Duration.ofSeconds(20).toNanos();
    assertThat(admitted(allowance, 10)).isOne();
  }

  @Test
  void replicasTogetherAdmitTheLimitAndNotOneLimitEach() {
    List<Allowance> replicas =
        IntStream.range(0, 4)
            .mapToObj(_ -> new Allowance(60, () -> now, this::sharedLedger))
            .toList();
    long admitted = 0;
    for (int second = 0; second < 600; second++) {
      admitted += replicas.stream().mapToLong(replica -> admitted(replica, 5)).sum();
      now += Duration.ofSeconds(1).toNanos();
    }

    // Ten minutes, the minute's worth that was there at first, and at most one early for each.
    assertThat(admitted).isBetween(655L, 664L);
  }

  @Test
  void aLedgerThatFailsOrHangsRefusesNothingWithinTheLimit() {
    var failing =
        new Allowance(
            50, () -> now, _ -> CompletableFuture.failedFuture(new IllegalStateException()));
    var hanging = new Allowance(50, () -> now, _ -> new CompletableFuture<>());

    assertThat(admitted(failing, 60)).isEqualTo(50);
    assertThat(admitted(hanging, 60)).isEqualTo(50);
  }

  private CompletionStage<Long> sharedLedger(long spent) {
    sharedPaidOffAt = Math.max(sharedPaidOffAt, now) + spent;
    return CompletableFuture.completedFuture(sharedPaidOffAt - now);
  }

  private static long admitted(Allowance allowance, int tries) {
    return IntStream.range(0, tries).filter(_ -> allowance.spend().isZero()).count();
  }
}
