package io.talaria.tools.edits;

import io.talaria.common.text.Excerpts;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/** Finds runs of whole lines in one file. */
final class LineFinder {
  private static final int MAX_CANDIDATES = 20;
  private static final int MAX_QUOTED_CHARS = 300;

  private final Lines lines;
  private final Map<String, Integer> symbols = new HashMap<>();
  private final Map<Tolerance, int[]> folded = new EnumMap<>(Tolerance.class);

  LineFinder(Lines lines) {
    this.lines = lines;
  }

  /** The allowed lines at which the run starts, under the least tolerance that finds any. */
  int[] find(List<String> run, IntPredicate allowed) {
    for (Tolerance tolerance : Tolerance.values()) {
      int[] starts = Arrays.stream(starts(run, tolerance)).filter(allowed).toArray();
      if (starts.length > 0) {
        return starts;
      }
    }
    return new int[0];
  }

  /** The lines from {@code first} on that equal this one, however they are indented. */
  int[] findLoosely(String line, int first) {
    return Arrays.stream(starts(List.of(line), Tolerance.ALL_SPACE))
        .filter(at -> at >= first)
        .toArray();
  }

  /** Tells the model where a run that was not found parts from the file, if its start is there. */
  String nearMiss(List<String> run) {
    List<String> wanted = run.stream().dropWhile(String::isBlank).toList();
    if (wanted.isEmpty()) {
      return "";
    }
    int[] file = folded(Tolerance.ALL_SPACE);
    int[] pattern = symbols(wanted, Tolerance.ALL_SPACE);
    int[] starts = starts(wanted.subList(0, 1), Tolerance.ALL_SPACE);
    int longest = 0;
    int parting = 0;
    for (int start : Arrays.copyOf(starts, Math.min(starts.length, MAX_CANDIDATES))) {
      int shared = Arrays.mismatch(file, start, file.length, pattern, 0, pattern.length);
      if (shared > longest && shared < pattern.length && start + shared < file.length) {
        longest = shared;
        parting = start + shared;
      }
    }
    return longest == 0
        ? ""
        : " It matches up to line %d, which is `%s` and not `%s`."
            .formatted(
                parting + 1,
                Excerpts.head(lines.get(parting), MAX_QUOTED_CHARS),
                Excerpts.head(wanted.get(longest), MAX_QUOTED_CHARS));
  }

  private int[] starts(List<String> run, Tolerance tolerance) {
    int[] file = folded(tolerance);
    return Occurrences.of(symbols(run, tolerance), file.length, line -> file[line]);
  }

  private int[] folded(Tolerance tolerance) {
    return folded.computeIfAbsent(tolerance, _ -> symbols(lines, tolerance));
  }

  private int[] symbols(List<String> run, Tolerance tolerance) {
    return run.stream()
        .mapToInt(line -> symbols.computeIfAbsent(tolerance.fold(line), _ -> symbols.size()))
        .toArray();
  }
}
