package io.talaria.tools.edits;

import io.talaria.common.text.Excerpts;
import io.talaria.tools.ToolFailure;
import io.talaria.tools.edits.Hunk.Kind;
import io.talaria.tools.edits.Hunk.Line;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a patch in OpenAI's V4A format. A line that it does not understand is never skipped. */
public final class PatchParser {
  private static final int MAX_FILES = 200;
  private static final int MAX_HUNKS = 1_000;
  private static final Pattern DIRECTIVE =
      Pattern.compile("\\*\\*\\* *(Add File|Update File|Delete File|Move File|Move to):(.*)");
  private static final Pattern LINE_NUMBERS =
      Pattern.compile("^ *-\\d+(,\\d+)? \\+\\d+(,\\d+)? *@@");

  private final List<String> lines;
  private int next;
  private int hunkCount;

  private PatchParser(String patch) {
    lines = new Lines(Document.withLf(patch.startsWith("\uFEFF") ? patch.substring(1) : patch));
  }

  /**
   * The operations, in order.
   *
   * @throws ToolFailure naming the line at fault
   */
  public static List<Operation> parse(String patch) {
    return new PatchParser(patch).operations();
  }

  private List<Operation> operations() {
    skipPadding();
    boolean begun = accept("*** Begin Patch");
    var operations = new ArrayList<Operation>();
    skipPadding();
    while (more() && !at("*** End Patch")) {
      if (operations.size() == MAX_FILES) {
        throw fault("a patch can name " + MAX_FILES + " files");
      }
      operations.add(operation());
      skipPadding();
    }
    if (!accept("*** End Patch") && begun) {
      throw fault("it has no '*** End Patch', so it may have been cut off");
    }
    skipPadding();
    if (more()) {
      throw fault("nothing may follow '*** End Patch'");
    }
    if (operations.isEmpty()) {
      throw fault("it names no file");
    }
    return operations;
  }

  private Operation operation() {
    Matcher directive = DIRECTIVE.matcher(peek());
    if (!directive.matches() || directive.group(1).equals("Move to")) {
      throw fault("expected '*** Update File: ', '*** Add File: ' or '*** Delete File: '");
    }
    String path = path(directive.group(2));
    if (directive.group(1).equals("Move File")) {
      return move(path);
    }
    next++;
    return switch (directive.group(1)) {
      case "Add File" -> new Operation.Add(path, addedContent());
      case "Delete File" -> new Operation.Delete(path);
      default -> update(path);
    };
  }

  private Operation move(String paths) {
    int arrow = paths.indexOf(" -> ");
    if (arrow < 0) {
      throw fault("expected '*** Move File: old -> new'");
    }
    next++;
    return new Operation.Update(
        path(paths.substring(0, arrow)), path(paths.substring(arrow + 4)), hunks());
  }

  private Operation update(String path) {
    String movedTo = null;
    Matcher directive = DIRECTIVE.matcher(more() ? peek() : "");
    if (directive.matches() && directive.group(1).equals("Move to")) {
      movedTo = path(directive.group(2));
      next++;
    }
    List<Hunk> hunks = hunks();
    if (movedTo == null && hunks.isEmpty()) {
      throw fault("the update of " + path + " has no line that starts with + or -");
    }
    return new Operation.Update(path, movedTo, hunks);
  }

  private String addedContent() {
    var content = new StringBuilder();
    int blanks = 0;
    for (; inFile(); next++) {
      if (peek().isEmpty()) {
        blanks++;
      } else if (peek().startsWith("+")) {
        content.repeat('\n', blanks).append(peek().substring(1)).append('\n');
        blanks = 0;
      } else {
        throw fault("each line of an added file starts with +");
      }
    }
    accept("*** End of File");
    return content.toString();
  }

  private List<Hunk> hunks() {
    var hunks = new ArrayList<Hunk>();
    var anchors = new ArrayList<String>();
    while (inFile()) {
      if (++hunkCount > MAX_HUNKS) {
        throw fault("a patch can have " + MAX_HUNKS + " hunks");
      }
      if (peek().startsWith("@@")) {
        addAnchor(anchors, peek().substring(2));
        next++;
      }
      List<Line> body = body();
      boolean atEnd = accept("*** End of File");
      if (body.stream().anyMatch(line -> line.kind() != Kind.KEPT)) {
        hunks.add(new Hunk(List.copyOf(anchors), body, atEnd));
        anchors.clear();
      } else {
        // Context without a change only says where the next hunk is.
        body.stream()
            .map(line -> line.text().strip())
            .filter(text -> !text.isEmpty())
            .findFirst()
            .ifPresent(anchors::add);
      }
    }
    return hunks;
  }

  private static void addAnchor(List<String> anchors, String header) {
    String text = LINE_NUMBERS.matcher(header).replaceFirst("").strip();
    String anchor = text.endsWith("@@") ? text.substring(0, text.length() - 2).strip() : text;
    if (!anchor.isEmpty()) {
      anchors.add(anchor);
    }
  }

  private List<Line> body() {
    var body = new ArrayList<Line>();
    // An empty line is context that lost its space, unless it only sets two hunks apart.
    int blanks = 0;
    for (; inFile() && !peek().startsWith("@@"); next++) {
      if (peek().isEmpty()) {
        blanks++;
        continue;
      }
      Kind kind =
          switch (peek().charAt(0)) {
            case ' ' -> Kind.KEPT;
            case '-' -> Kind.REMOVED;
            case '+' -> Kind.ADDED;
            default -> throw fault("each line of a hunk starts with a space, - or +");
          };
      for (; blanks > 0; blanks--) {
        body.add(new Line(Kind.KEPT, ""));
      }
      body.add(new Line(kind, peek().substring(1)));
    }
    return body;
  }

  private String path(String written) {
    if (written.isBlank()) {
      throw fault("a path is missing");
    }
    return written.strip();
  }

  private void skipPadding() {
    while (more() && (peek().isBlank() || peek().startsWith("```"))) {
      next++;
    }
  }

  private boolean inFile() {
    return more() && !peek().startsWith("***");
  }

  private boolean accept(String marker) {
    boolean found = at(marker);
    next += found ? 1 : 0;
    return found;
  }

  private boolean at(String marker) {
    return more() && peek().strip().equals(marker);
  }

  private boolean more() {
    return next < lines.size();
  }

  private String peek() {
    return lines.get(next);
  }

  private ToolFailure fault(String reason) {
    String place =
        more() ? "line %d (`%s`)".formatted(next + 1, Excerpts.head(peek(), 100)) : "its end";
    return new ToolFailure(
        "No file was changed. The patch is wrong at %s: %s.".formatted(place, reason));
  }
}
