package io.talaria.systemtests.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Checks a query against what was scraped. Prometheus answers a misspelt metric, label or value
 * with an empty result or a wrong one, never with an error, so each part is tried on its own.
 *
 * @param unprovoked matchers for states that the load does not bring about, whose label is checked
 *     but not its value
 */
record QueryCheck(Prometheus prometheus, Set<String> unprovoked) {
  private static final Pattern SELECTOR = Pattern.compile("(\\w+)\\{((?:[^}\"]|\"[^\"]*\")*)}");
  private static final Pattern MATCHER = Pattern.compile("(\\w+)(?:=~|!~|!=|=)\"[^\"]*\"");
  private static final Pattern GROUPING = Pattern.compile("by \\(([^)]*)\\)");
  private static final Pattern BARE_METRIC =
      Pattern.compile("\\b(talaria|jvm|process)_\\w++(?!\\{)");

  /** Every metric, label and value in it is exported. */
  void usesOnlyWhatIsExported(String query) {
    prometheus.query(query);
    assertThat(query)
        .as("Every metric is narrowed to an installation")
        .doesNotContainPattern(BARE_METRIC);
    List<MatchResult> selectors = SELECTOR.matcher(query).results().toList();
    assertThat(selectors).as("Selectors in %s", query).isNotEmpty();
    for (MatchResult selector : selectors) {
      String metric = selector.group(1);
      exists(metric);
      List<MatchResult> matchers = MATCHER.matcher(selector.group(2)).results().toList();
      Stream.concat(matchers.stream().map(matcher -> matcher.group(1)), groupedBy(query))
          .forEach(label -> exists("%s{%s!=\"\"}".formatted(metric, label)));
      if (matchers.stream().map(MatchResult::group).noneMatch(unprovoked::contains)) {
        exists(selector.group());
      }
    }
  }

  /** It gives a number, with these labels. */
  void answers(String query, List<String> labels) {
    assertThat(prometheus.query(query))
        .as("Samples of %s with the labels %s", query, labels)
        .anyMatch(
            sample -> isNumber(sample) && labels.stream().allMatch(sample.path("metric")::has));
  }

  private void exists(String selector) {
    assertThat(prometheus.query("count(" + selector + ")"))
        .withFailMessage("Talaria exports no %s", selector)
        .isNotEmpty();
  }

  private static boolean isNumber(JsonNode sample) {
    return !sample.at("/value/1").asText().equals("NaN");
  }

  private static Stream<String> groupedBy(String query) {
    return GROUPING
        .matcher(query)
        .results()
        .flatMap(list -> Stream.of(list.group(1).split(", *")))
        .distinct();
  }
}
