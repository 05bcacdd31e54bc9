package io.talaria.tools.catalog;

import static io.talaria.tools.ToolJson.MAPPER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.talaria.tools.ToolFailure;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentReaderTest {
  record Arguments(String path, int maxLines, boolean all, List<String> tags) {}

  private final ArgumentReader<Arguments> reader;

  ArgumentReaderTest() throws Exception {
    reader =
        new ArgumentReader<>(
            MAPPER.readTree(
                """
                {"type": "object", "required": ["path"], "properties": {
                  "path": {"type": "string"},
                  "max_lines": {"type": "integer", "minimum": 1, "default": 20},
                  "all": {"type": "boolean", "default": false},
                  "tags": {"type": "array", "items": {"type": "string"}}}}
                """),
            Arguments.class);
  }

  @Test
  void absentAndNullArgumentsGetTheirDefaults() {
    assertThat(reader.read("{\"path\": \"a\", \"max_lines\": null, \"tags\": null}"))
        .isEqualTo(new Arguments("a", 20, false, null));
  }

  @Test
  void aQuotedValueThatCanMeanOnlyOneThingIsRead() {
    assertThat(
            reader.read(
                """
                {"path": 7, "max_lines": "5", "all": "True", "tags": "[\\"x\\"]"}
                """))
        .isEqualTo(new Arguments("7", 5, true, List.of("x")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"path": "half                          | cut off
          {"path": "a"                            | cut off
          {"path": "a"}{"path": "b"}              | more follows
          {"path": "a", "path": "b"}              | Duplicate
          {path: "a"}                             | not valid JSON
          ''                                      | path
          null                                    | object
          ["a"]                                   | object
          {"path": {"a": 1}}                      | /path
          {"path": "a", "max_lines": 0}           | /max_lines
          {"path": "a", "max_lines": 1.5}         | /max_lines
          {"path": "a", "max_lines": "many"}      | /max_lines
          {"path": "a", "max_lines": 99999999999} | out of range
          {"path": "\\ud83d"}                     | surrogate
          """)
  void brokenArgumentsAreRefusedWithTheReason(String written, String reason) {
    assertThatThrownBy(() -> reader.read(written))
        .isInstanceOf(ToolFailure.class)
        .hasMessageContainingAll("was not run", reason);
  }

  @Test
  void deepNestingIsRefused() {
    assertThatThrownBy(() -> reader.read("[".repeat(100_000))).hasMessageContaining("depth");
  }
}
