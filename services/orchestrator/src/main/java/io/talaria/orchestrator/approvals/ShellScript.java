package io.talaria.orchestrator.approvals;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;

/**
 * Finds the simple commands in a script, so that rules can tell a command from a mention of one. It
 * expands nothing and accepts any text, in time linear in its length.
 */
final class ShellScript {
  private static final int MAX_SCRIPT_DEPTH = 8;

  private record HereDocument(String delimiter, List<String> bodies) {}

  /** The command being read at one level of substitution. */
  private static final class Level {
    final char closer;
    final StringBuilder word = new StringBuilder();
    ShellCommand command = empty();
    String redirection = "";
    boolean inWord;
    boolean quoted;

    Level(char closer) {
      this.closer = closer;
    }
  }

  private final String text;
  private final List<ShellCommand> commands = new ArrayList<>();
  private final Deque<Level> outer = new ArrayDeque<>();
  private final Queue<HereDocument> awaited = new ArrayDeque<>();
  private Level level = new Level('\0');
  private int at;

  private ShellScript(String text) {
    this.text = text;
  }

  /** Includes the commands of the scripts that it hands to eval or to another shell. */
  static List<ShellCommand> commands(String script) {
    var all = new ArrayList<ShellCommand>();
    List<String> scripts = List.of(script);
    for (int depth = 0; depth < MAX_SCRIPT_DEPTH; depth++) {
      var found = scripts.stream().flatMap(text -> new ShellScript(text).read().stream()).toList();
      all.addAll(found);
      scripts = found.stream().flatMap(command -> scriptsOf(command).stream()).toList();
    }
    return all;
  }

  private static List<String> scriptsOf(ShellCommand command) {
    if (command.is("eval")) {
      return List.of(String.join(" ", command.arguments()));
    }
    if (command.is("find")) {
      var executed = command.arguments().stream().dropWhile(word -> !word.startsWith("-exec"));
      return List.of(String.join(" ", executed.skip(1).toList()));
    }
    if (command.isShell() || command.is("su")) {
      return command.hasOption("c", "--command") ? command.operands() : command.input();
    }
    return List.of();
  }

  private List<ShellCommand> read() {
    while (at < text.length()) {
      char c = text.charAt(at++);
      if (c == '\\') {
        escape();
      } else if (c == '"') {
        level.quoted = !level.quoted;
        level.inWord = true;
      } else if (c == level.closer && !level.quoted && !outer.isEmpty()) {
        leave();
      } else if (c == '`' || (c == '$' && skip("("))) {
        enter(c == '`' ? '`' : ')');
      } else if (level.quoted) {
        level.word.append(c);
      } else {
        unquoted(c);
      }
    }
    while (!outer.isEmpty()) {
      leave();
    }
    endCommand();
    return commands;
  }

  private void unquoted(char c) {
    switch (c) {
      case '\'' -> append(until('\''));
      case ' ', '\t', '\r' -> endWord();
      case ';', '&', '|', ')' -> endCommand();
      case '(' -> enter(')');
      case '\n' -> endLine();
      case '<', '>' -> redirect(c);
      default -> {
        if (c == '#' && !level.inWord) {
          until('\n');
          endLine();
        } else {
          append(String.valueOf(c));
        }
      }
    }
  }

  private void escape() {
    if (at < text.length() && !skip("\n")) {
      append(String.valueOf(text.charAt(at++)));
    }
  }

  private void redirect(char direction) {
    // The 2 of "2>" is no argument.
    level.inWord &= level.word.length() != 1 || !Character.isDigit(level.word.charAt(0));
    endWord();
    if (direction == '>') {
      var _ = skip(">") || skip("|") || skip("&");
      level.redirection = ">";
    } else {
      level.redirection = skip("<<") ? "<<<" : skip("<-") || skip("<") ? "<<" : "<";
    }
  }

  private void endWord() {
    if (level.inWord) {
      String word = level.word.toString();
      switch (level.redirection) {
        case "" -> level.command.words().add(word);
        case ">" -> level.command.writes().add(word);
        case "<<<" -> level.command.input().add(word);
        case "<<" -> awaited.add(new HereDocument(word, level.command.input()));
        default -> {}
      }
      level.redirection = "";
    }
    level.word.setLength(0);
    level.inWord = false;
  }

  private void endCommand() {
    endWord();
    if (!level.command.words().isEmpty() || !level.command.writes().isEmpty()) {
      commands.add(level.command);
    }
    level.command = empty();
    level.redirection = "";
  }

  private void endLine() {
    endCommand();
    while (!awaited.isEmpty()) {
      HereDocument document = awaited.remove();
      var body = new StringBuilder();
      while (at < text.length()) {
        String line = until('\n');
        if (line.strip().equals(document.delimiter)) {
          break;
        }
        body.append(line).append('\n');
      }
      document.bodies.add(body.toString());
    }
  }

  private void enter(char closer) {
    outer.push(level);
    level = new Level(closer);
  }

  // The mark keeps "$(pwd)/" from reading as "/".
  private void leave() {
    endCommand();
    level = outer.pop();
    if (level.inWord || level.quoted || !level.command.words().isEmpty()) {
      append("$()");
    }
  }

  private void append(String characters) {
    level.word.append(characters);
    level.inWord = true;
  }

  private boolean skip(String expected) {
    boolean found = text.startsWith(expected, at);
    at += found ? expected.length() : 0;
    return found;
  }

  /** Consumes the end too. */
  private String until(char end) {
    int found = text.indexOf(end, at);
    String passed = text.substring(at, found < 0 ? text.length() : found);
    at = found < 0 ? text.length() : found + 1;
    return passed;
  }

  private static ShellCommand empty() {
    return new ShellCommand(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
  }
}
