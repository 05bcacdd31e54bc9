package io.talaria.tools.search;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.talaria.common.text.DecodedText;
import io.talaria.common.text.Excerpts;
import io.talaria.tools.edits.Lines;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds a pattern in files, whatever their encodings. */
final class ContentSearch {
  private static final int MAX_LINE_CHARS = 500;
  private static final int MAX_LEGACY_FILES = 50;
  private static final Pattern NUMBERED = Pattern.compile("(\\d+)([:-])(.*?)\r?", Pattern.DOTALL);

  // A dot matches only well-formed UTF-8, so these select the lines that are something else.
  private static final List<String> NOT_UTF_8 = List.of("--invert-match", "--regexp=^.*$");

  private final Ripgrep ripgrep;
  private final String pattern;

  ContentSearch(Ripgrep ripgrep, String pattern) {
    this.ripgrep = ripgrep;
    this.pattern = pattern;
  }

  /** By path and line. */
  List<Hit> lines(int context) {
    return search(
            List.of(
                "--line-number",
                "--no-heading",
                "--no-context-separator",
                "--context=" + context,
                "--max-columns=" + 4 * MAX_LINE_CHARS,
                "--max-columns-preview"))
        .entrySet()
        .stream()
        .flatMap(file -> hits(file.getKey(), file.getValue()).stream())
        .toList();
  }

  /** How many lines match in each file that has any. */
  SortedMap<String, Long> counts() {
    var counts = new TreeMap<String, Long>();
    search(List.of("--count"))
        .forEach((path, printed) -> counts.put(path, Long.parseLong(printed.getFirst().strip())));
    return counts;
  }

  /** For each file, what ripgrep printed after its path. */
  private SortedMap<String, List<String>> search(List<String> format) {
    List<String> options =
        with(format, "--with-filename", "--sort=path", "--crlf", "--regexp=" + pattern);
    if (pattern.contains("\n") || pattern.replace("\\\\", "").contains("\\n")) {
      options.add("--multiline");
    }
    SortedMap<String, List<String>> found = printedByFile(ripgrep, options);
    // ASCII is the same in every legacy encoding, so only other patterns need a second look.
    if (!pattern.chars().allMatch(c -> c < 0x80)) {
      forEachLegacyFile(
          (file, charset) ->
              found.putAll(printedByFile(file, with(options, "--encoding=" + label(charset)))));
    }
    return found;
  }

  private void forEachLegacyFile(BiConsumer<Ripgrep, Charset> action) {
    List<String> paths = ripgrep.paths(with(NOT_UTF_8, "--files-with-matches", "--sort=path"));
    if (paths.size() > MAX_LEGACY_FILES) {
      ripgrep.warn(
          "%d files are not in UTF-8, and only %d were searched in their own encoding."
              .formatted(paths.size(), MAX_LEGACY_FILES));
    }
    for (String path : paths.subList(0, Math.min(paths.size(), MAX_LEGACY_FILES))) {
      // A name that is not UTF-8 cannot be passed back.
      if (path.indexOf('\uFFFD') < 0 && path.indexOf('\n') < 0) {
        Ripgrep file = ripgrep.of(path);
        DecodedText sample =
            DecodedText.decode(
                file.run(List.of("--max-count=200", "--regexp=(?-u)[\\x80-\\xFF]")).toByteArray());
        if (sample.isGuessed()) {
          action.accept(file, sample.charset());
        }
      }
    }
  }

  private static SortedMap<String, List<String>> printedByFile(
      Ripgrep search, List<String> options) {
    // Latin-1 gives a character for each byte, which keeps the bytes until a file's are together.
    String printed = search.run(options).toString(ISO_8859_1);
    var bytesByPath = new TreeMap<String, StringBuilder>();
    int start = 0;
    for (int end; (end = printed.indexOf('\n', start)) >= 0; start = end + 1) {
      int nul = printed.indexOf('\0', start, end);
      // Other lines are ripgrep's remarks on binary files.
      if (nul >= 0 && (printed.startsWith("./", start) || printed.startsWith("/", start))) {
        bytesByPath
            .computeIfAbsent(printed.substring(start, nul), _ -> new StringBuilder())
            .append(printed, nul + 1, end + 1);
      }
    }
    var found = new TreeMap<String, List<String>>();
    bytesByPath.forEach(
        (path, bytes) ->
            found.put(
                search.shown(new String(path.getBytes(ISO_8859_1), UTF_8)),
                new Lines(DecodedText.decode(bytes.toString().getBytes(ISO_8859_1)).text())));
    return found;
  }

  private static List<Hit> hits(String path, List<String> printed) {
    var hits = new ArrayList<Hit>();
    for (String line : printed) {
      Matcher parts = NUMBERED.matcher(line);
      if (parts.matches()) {
        String content = parts.group(3);
        hits.add(
            new Hit(
                path,
                Long.parseLong(parts.group(1)),
                content.length() > MAX_LINE_CHARS
                    ? Excerpts.head(content, MAX_LINE_CHARS) + "…"
                    : content,
                parts.group(2).equals(":")));
      }
    }
    return hits;
  }

  private static String label(Charset charset) {
    return charset.name().replaceFirst("^x-", "");
  }

  private static List<String> with(List<String> options, String... more) {
    var all = new ArrayList<>(options);
    all.addAll(List.of(more));
    return all;
  }
}
