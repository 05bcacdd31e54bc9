package io.talaria.tools.context;

import io.talaria.common.rpc.Peers;
import io.talaria.common.text.DecodedText;
import io.talaria.common.text.Excerpts;
import io.talaria.proto.Caller;
import io.talaria.proto.ContextFile;
import io.talaria.proto.ContextFiles;
import io.talaria.proto.Workspace;
import io.talaria.tools.Cancellation;
import io.talaria.tools.Command;
import io.talaria.tools.Fields;
import io.talaria.tools.Resources;
import io.talaria.tools.Sandbox;
import jakarta.inject.Singleton;
import java.util.List;

/** Reads the context files at the root of a workspace, for the system prompt. */
@Singleton
public final class ContextFileReader {
  private static final String SCRIPT = Resources.text("tools/scripts/context-files.bash");
  private static final int MAX_CHARS = 40_000;
  private static final int MIN_EXCERPT_CHARS = 200;

  private final Peers peers;

  ContextFileReader(Peers peers) {
    this.peers = peers;
  }

  public ContextFiles read(Caller caller, Workspace workspace) {
    Fields printed =
        new Sandbox(peers.sandboxRunner(), caller, workspace, "context-files", new Cancellation())
            .query(Command.bash(SCRIPT, List.of()).withMaxOutputBytes(2 << 20))
            .fields("The context files could not be read");
    var files = ContextFiles.newBuilder();
    int room = MAX_CHARS;
    while (printed.hasNext() && room >= MIN_EXCERPT_CHARS) {
      String path = printed.next();
      DecodedText file = DecodedText.decode(printed.take(printed.nextNumber()).toByteArray());
      if (!file.isBinary() && !file.text().isBlank()) {
        String text = Excerpts.headAndTail(file.text().replaceAll("\r\n?", "\n"), room);
        files.addFiles(ContextFile.newBuilder().setPath(path).setText(text));
        room -= text.length();
      }
    }
    return files.build();
  }
}
