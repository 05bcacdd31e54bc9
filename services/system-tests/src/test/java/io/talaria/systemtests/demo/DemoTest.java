package io.talaria.systemtests.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.talaria.systemtests.Product;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class DemoTest {
  private final ByteArrayOutputStream screen = new ByteArrayOutputStream();
  private final Demo demo =
      new Demo(Product.shared(), new PrintStream(screen, true, UTF_8), Duration.ZERO);

  @Test
  void showsTheFailureTheFixAndThePassingTest() {
    boolean fixed = demo.run("demo-fixable", Demo.project());

    assertThat(screen.toString(UTF_8))
        .containsSubsequence(
            "scripted",
            "terminal:",
            "value too great",
            "read_file:",
            "patch:",
            "10#$hours",
            "terminal:",
            "PASS: 22 h 24 min");
    assertThat(fixed).isTrue();
  }

  @Test
  void failsIfTheFixIsNotEnough() {
    var project = Demo.project();
    project.put("total.sh", project.get("total.sh").replace("* 60", "* 6"));

    boolean fixed = demo.run("demo-second-bug", project);

    assertThat(screen.toString(UTF_8)).contains("still fails", "got 3 h 30 min");
    assertThat(fixed).isFalse();
  }
}
