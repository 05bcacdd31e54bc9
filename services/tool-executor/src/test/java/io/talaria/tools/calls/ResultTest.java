package io.talaria.tools.calls;

import static io.talaria.tools.ToolJson.MAPPER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ResultTest {
  record Answer(String output, List<String> lines, int exitCode, String error) {}

  @Property(seed = "1", tries = 100)
  void aLongResultIsCutToValidJsonThatKeepsItsEndsAndSmallFields(
      @ForAll @IntRange(min = 2_000, max = 9_000) int repeats,
      @ForAll @IntRange(max = 2_000) int lines)
      throws Exception {
    String output = "first" + "😀\"\u0001é".repeat(repeats) + "last";

    String json =
        Result.of(new Answer(output, Collections.nCopies(lines, "x"), 3, null), 4_000).json();

    assertThat(json).hasSizeLessThanOrEqualTo(4_000);
    assertThat(UTF_8.newEncoder().canEncode(json)).isTrue();
    var fields = MAPPER.readTree(json);
    assertThat(fields.get("output").asText()).startsWith("first").endsWith("last");
    assertThat(fields.get("exit_code").asInt()).isEqualTo(3);
    assertThat(fields.get("truncated").asBoolean()).isTrue();
  }

  @Test
  void aResultFailsOnlyIfItHasAnError() {
    assertThat(Result.of(new Answer("", List.of(), 1, null), 4_000).failed()).isFalse();
    assertThat(Result.of(new Answer("", List.of(), 0, "no"), 4_000).failed()).isTrue();
  }
}
