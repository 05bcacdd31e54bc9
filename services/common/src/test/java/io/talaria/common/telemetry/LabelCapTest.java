package io.talaria.common.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LabelCapTest {
  @Test
  void valuesPastTheCapShareOneLabelEvenWhenTheyArriveAtOnce() {
    var cap = new LabelCap(10);
    cap.admit("first");

    var labels = IntStream.range(0, 10_000).parallel().mapToObj(n -> cap.admit("v" + n)).distinct();

    assertThat(labels).hasSize(10).contains(LabelCap.OTHER);
    assertThat(cap.admit("first")).isEqualTo("first");
  }

  @Test
  void madeUpAndOverlongValuesTakeNoPlace() {
    var cap = new LabelCap(1);

    assertThat(cap.ifKnown("typo")).isEqualTo(LabelCap.OTHER);
    assertThat(cap.admit("x".repeat(129))).isEqualTo(LabelCap.OTHER);
    assertThat(cap.admit("real")).isEqualTo("real");
    assertThat(cap.ifKnown("real")).isEqualTo("real");
  }
}
