package io.talaria.tools.search;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.common.base.Strings;
import io.talaria.tools.Access;
import io.talaria.tools.Budget;
import io.talaria.tools.Call;
import io.talaria.tools.Tool;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

@Singleton
final class SearchFilesTool implements Tool<SearchFilesTool.Arguments> {
  // From this many on, naming each file once saves more than it costs.
  private static final int MATCHES_AS_TEXT = 5;

  enum Target {
    CONTENT,
    FILES
  }

  enum OutputMode {
    CONTENT,
    FILES_ONLY,
    COUNT
  }

  record Arguments(
      String pattern,
      Target target,
      String path,
      @Nullable String fileGlob,
      int limit,
      int offset,
      OutputMode outputMode,
      int context) {}

  record Match(String path, long line, String content, @Nullable Boolean context) {}

  sealed interface Results {}

  record Matches(List<Match> matches) implements Results {}

  record MatchesText(String matchesText) implements Results {}

  record Files(List<String> files) implements Results {}

  record Counts(Map<String, Long> counts) implements Results {}

  record Answer(
      long totalCount,
      @JsonUnwrapped Results results,
      boolean truncated,
      @Nullable Integer nextOffset,
      @Nullable String warning) {}

  /** The part of all the results that one call shows. */
  private record Page<T>(List<T> items, @Nullable Integer nextOffset) {
    static <T> Page<T> of(Collection<T> all, Function<T, String> text, Arguments asked, Call call) {
      var budget = new Budget(call);
      var items = new ArrayList<T>();
      for (T item : all.stream().skip(asked.offset()).limit(asked.limit()).toList()) {
        if (!budget.admits(text.apply(item)) && !items.isEmpty()) {
          break;
        }
        items.add(item);
      }
      int next = asked.offset() + items.size();
      return new Page<>(items, next < all.size() ? next : null);
    }

    Answer answer(long total, Results results, Ripgrep ripgrep) {
      return new Answer(
          total, results, nextOffset != null || ripgrep.wasCut(), nextOffset, ripgrep.warning());
    }
  }

  @Override
  public String name() {
    return "search_files";
  }

  @Override
  public Class<Arguments> argumentType() {
    return Arguments.class;
  }

  @Override
  public Access access(Arguments arguments) {
    return Access.READS_WORKSPACE;
  }

  @Override
  public Answer run(Arguments asked, Call call) {
    String root = asked.path().isEmpty() ? "." : asked.path();
    if (asked.target() == Target.FILES) {
      var ripgrep = new Ripgrep(root, nameGlob(asked.pattern(), asked.fileGlob()), call);
      List<String> paths = ripgrep.paths(List.of("--files", "--sortr=modified"));
      return files(paths.stream().map(ripgrep::shown).toList(), ripgrep, asked, call);
    }
    var ripgrep = new Ripgrep(root, Strings.nullToEmpty(asked.fileGlob()), call);
    var search = new ContentSearch(ripgrep, asked.pattern());
    return switch (asked.outputMode()) {
      case CONTENT -> lines(search.lines(asked.context()), ripgrep, asked, call);
      case FILES_ONLY -> files(search.counts().keySet(), ripgrep, asked, call);
      case COUNT -> counts(search.counts(), ripgrep, asked, call);
    };
  }

  /** A plain word is part of a name. */
  private static String nameGlob(String pattern, @Nullable String fileGlob) {
    if (List.of("", ".", "*", "**", "**/*").contains(pattern)) {
      // No glob at all, since one that matches a file overrules .gitignore.
      return Strings.nullToEmpty(fileGlob);
    }
    return pattern.matches("[^*?\\[{/]*") ? "*" + pattern + "*" : pattern;
  }

  private static Answer files(
      Collection<String> paths, Ripgrep ripgrep, Arguments asked, Call call) {
    Page<String> page = Page.of(paths, path -> path, asked, call);
    return page.answer(paths.size(), new Files(page.items()), ripgrep);
  }

  private static Answer counts(
      Map<String, Long> counts, Ripgrep ripgrep, Arguments asked, Call call) {
    Page<Map.Entry<String, Long>> page = Page.of(counts.entrySet(), Object::toString, asked, call);
    var shown = new LinkedHashMap<String, Long>();
    page.items().forEach(count -> shown.put(count.getKey(), count.getValue()));
    long total = counts.values().stream().mapToLong(Long::longValue).sum();
    return page.answer(total, new Counts(shown), ripgrep);
  }

  private static Answer lines(List<Hit> hits, Ripgrep ripgrep, Arguments asked, Call call) {
    List<List<Hit>> matches = Hit.byMatch(hits, asked.context());
    Page<List<Hit>> page = Page.of(matches, SearchFilesTool::asText, asked, call);
    List<Hit> shown = page.items().stream().flatMap(List::stream).toList();
    Results results =
        shown.size() >= MATCHES_AS_TEXT
            ? new MatchesText(asText(shown))
            : new Matches(
                shown.stream()
                    .map(
                        hit ->
                            new Match(
                                hit.path(), hit.line(), hit.content(), hit.matched() ? null : true))
                    .toList());
    return page.answer(matches.size(), results, ripgrep);
  }

  private static String asText(List<Hit> hits) {
    var lines = new ArrayList<String>();
    String path = "";
    for (Hit hit : hits) {
      if (!hit.path().equals(path)) {
        path = hit.path();
        lines.add(path);
      }
      lines.add("  " + hit.line() + (hit.matched() ? ": " : "- ") + hit.content());
    }
    return String.join("\n", lines);
  }
}
