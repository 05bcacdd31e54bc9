package io.talaria.tools.search;

import com.google.protobuf.ByteString;
import io.talaria.tools.Call;
import io.talaria.tools.Fields;
import io.talaria.tools.FileScript;
import io.talaria.tools.Output;
import io.talaria.tools.ToolFailure;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs ripgrep under one path, and remembers whether it saw everything there. */
final class Ripgrep {
  private static final FileScript SEARCH = new FileScript("search.bash");
  private static final int MAX_OUTPUT_BYTES = 4 << 20;
  private static final int TROUBLE = 2;

  private final String root;
  private final List<String> filters;
  private final Call call;
  private boolean rootIsFile;
  private boolean cut;
  private @Nullable String warning;

  /** An empty glob admits every file. */
  Ripgrep(String root, String glob, Call call) {
    this.root = FileScript.checkedPath(root);
    this.filters =
        glob.isEmpty() ? List.of() : List.of("--glob=" + glob.replaceFirst("^\\./", "/"));
    this.call = call;
  }

  /** What ripgrep printed, with a NUL after each path. */
  ByteString run(List<String> options) {
    var arguments = new ArrayList<>(List.of(root, String.valueOf(MAX_OUTPUT_BYTES), "--hidden"));
    arguments.addAll(filters);
    arguments.addAll(options);
    Output output =
        call.sandbox()
            .query(SEARCH.command(call, arguments).withMaxOutputBytes(2 * MAX_OUTPUT_BYTES));
    call.cancellation().check();
    var printed = new Fields(output.stdout());
    String complaint = output.stderr().toStringUtf8().strip();
    if (!printed.hasNext()) {
      throw new ToolFailure("The search failed: " + complaint);
    }
    rootIsFile = printed.next().equals("file");
    ByteString found = printed.rest();
    if (output.exit().getTimedOut()) {
      cut = true;
      warning = "The search ran out of time. Narrow the path.";
    } else if (found.size() >= MAX_OUTPUT_BYTES) {
      cut = true;
      warning = "There are more results than total_count. Narrow the search.";
    } else if (output.exit().getCode() >= TROUBLE) {
      noteTrouble(complaint);
    }
    return found;
  }

  // A file that cannot be opened spoils a search less than a pattern that cannot be parsed.
  private void noteTrouble(String complaint) {
    if (complaint.contains("No files were searched")) {
      return;
    }
    if (!complaint.contains("(os error")) {
      throw new ToolFailure("The search failed: " + complaint);
    }
    warn("Some files could not be searched, as in " + complaint.lines().findFirst().orElse(""));
  }

  List<String> paths(List<String> options) {
    ByteString printed = run(options);
    var fields = new Fields(printed);
    var paths = new ArrayList<String>();
    while (fields.hasNext()) {
      paths.add(fields.next());
    }
    if (!printed.isEmpty() && printed.byteAt(printed.size() - 1) != 0) {
      paths.removeLast();
    }
    return paths;
  }

  /** A path that ripgrep printed, as the model can pass it to another tool. */
  String shown(String printed) {
    if (rootIsFile) {
      return root;
    }
    String below = printed.substring("./".length());
    return root.equals(".") ? below : root + (root.endsWith("/") ? "" : "/") + below;
  }

  /** A search of one of the files that this one printed. */
  Ripgrep of(String printed) {
    return new Ripgrep(shown(printed), "", call);
  }

  void warn(String text) {
    warning = warning == null ? text : warning;
  }

  boolean wasCut() {
    return cut;
  }

  @Nullable String warning() {
    return warning;
  }
}
