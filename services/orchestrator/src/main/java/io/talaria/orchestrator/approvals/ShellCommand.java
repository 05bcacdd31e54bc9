package io.talaria.orchestrator.approvals;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * One simple command of a script, with its quotes removed.
 *
 * @param writes the targets of its output redirections
 * @param input its here-documents
 */
record ShellCommand(List<String> words, List<String> writes, List<String> input) {
  private static final Pattern ASSIGNMENT = Pattern.compile("\\w+=");
  private static final Set<String> KEYWORDS =
      Set.of("{", "!", "if", "then", "elif", "else", "while", "until", "do");
  private static final Set<String> WRAPPERS =
      Set.of(
          "sudo", "doas", "env", "nohup", "time", "timeout", "nice", "ionice", "exec", "command",
          "builtin", "setsid", "stdbuf", "xargs", "busybox");
  private static final Pattern OPTION_WITH_VALUE = Pattern.compile("-[ugaId]|--user|--group");
  private static final Pattern SHELL = Pattern.compile("(ba|z|k|da|a|fi)?sh");

  /** What really runs, past assignments and wrappers such as sudo, and without its directory. */
  String program() {
    int start = start();
    return start < words.size() ? baseName(words.get(start)) : "";
  }

  List<String> arguments() {
    return words.subList(Math.min(start() + 1, words.size()), words.size());
  }

  List<String> operands() {
    return arguments().stream().filter(word -> !word.startsWith("-")).toList();
  }

  boolean is(String... programs) {
    return List.of(programs).contains(program());
  }

  boolean isShell() {
    return SHELL.matcher(program()).matches();
  }

  boolean isWrappedIn(String wrapper) {
    return words.subList(0, start()).stream().map(ShellCommand::baseName).anyMatch(wrapper::equals);
  }

  /** Whether it has one of the short options, alone or in a cluster, or the long one. */
  boolean hasOption(String letters, String name) {
    return arguments().stream()
        .takeWhile(word -> !word.equals("--"))
        .anyMatch(
            word ->
                word.startsWith("--")
                    ? word.length() > 2 && name.startsWith(word)
                    : word.startsWith("-") && letters.chars().anyMatch(c -> word.indexOf(c) > 0));
  }

  String text() {
    return String.join(" ", words);
  }

  private int start() {
    boolean wrapped = false;
    int index = 0;
    for (; index < words.size(); index++) {
      String word = words.get(index);
      if (WRAPPERS.contains(baseName(word))) {
        wrapped = true;
      } else if (wrapped && (word.startsWith("-") || word.matches("\\d.*"))) {
        index += OPTION_WITH_VALUE.matcher(word).matches() ? 1 : 0;
      } else if (!KEYWORDS.contains(word) && !ASSIGNMENT.matcher(word).lookingAt()) {
        break;
      }
    }
    return Math.min(index, words.size());
  }

  private static String baseName(String word) {
    return word.substring(word.lastIndexOf('/') + 1);
  }
}
