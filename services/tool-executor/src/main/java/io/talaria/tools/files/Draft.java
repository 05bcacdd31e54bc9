package io.talaria.tools.files;

import com.google.protobuf.ByteString;
import io.talaria.common.problems.ProblemException;
import io.talaria.common.text.DecodedText;
import io.talaria.common.text.DecodedText.Edit;
import io.talaria.tools.ToolFailure;
import io.talaria.tools.edits.Differences;
import io.talaria.tools.edits.Document;
import io.talaria.tools.files.WorkspaceFiles.Change;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The files as a patch would leave them. Each step sees the ones before; none touches the disk. */
final class Draft {
  private static final long MAX_READ_BYTES = 64 << 20;

  private static final class Entry {
    final Snapshot read;
    Snapshot modeFrom;
    @Nullable ByteString bytes;

    Entry(Snapshot read) {
      this.read = read;
      this.modeFrom = read;
      this.bytes = read.exists() ? read.bytes() : null;
    }
  }

  private final WorkspaceFiles files;
  private final Map<String, Snapshot> snapshots = new HashMap<>();

  // By real path, since a patch may spell one file in two ways.
  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private final List<Snapshot> deletedLinks = new ArrayList<>();
  private final List<String> diffs = new ArrayList<>();
  private long readBytes;

  Draft(WorkspaceFiles files) {
    this.files = files;
  }

  void add(String path, String content) {
    vacant(path).bytes = ByteString.copyFromUtf8(content);
  }

  void delete(String path) {
    Snapshot file = snapshot(path);
    if (file.link() != null) {
      deletedLinks.add(file);
      return;
    }
    Entry entry = entry(path);
    if (entry.bytes == null) {
      throw missing(path);
    }
    entry.bytes = null;
  }

  void move(String path, String destination) {
    if (snapshot(path).link() != null) {
      throw new ToolFailure(path + " is a symbolic link. Move it with the terminal.");
    }
    Entry source = entry(path);
    ByteString bytes = bytesOf(source, path);
    source.bytes = null;
    Entry target = vacant(destination);
    target.bytes = bytes;
    target.modeFrom = source.modeFrom;
  }

  /** The function is given the file's text with LF line ends. */
  void edit(String path, Function<String, List<Edit>> editsOf) {
    Entry entry = entry(path);
    DecodedText file = DecodedText.decode(bytesOf(entry, path).toByteArray());
    if (file.isBinary()) {
      throw new ToolFailure(path + " is a binary file.");
    }
    var document = new Document(file);
    try {
      List<Edit> edits = editsOf.apply(document.text());
      entry.bytes = ByteString.copyFrom(document.edited(edits));
      diffs.add(Differences.unified(path, document.text(), edits));
    } catch (ToolFailure | ProblemException failure) {
      throw new ToolFailure(path + ": " + failure.getMessage());
    }
  }

  String diff() {
    return String.join("\n", diffs);
  }

  /** Deletions come last, so that a move which is cut off loses nothing. */
  List<Change> changes() {
    var writes = new ArrayList<Change>();
    var deletions = new ArrayList<Change>();
    for (Entry entry : entries.values()) {
      if (entry.bytes == null) {
        if (entry.read.exists()) {
          deletions.add(new WorkspaceFiles.Delete(entry.read));
        }
      } else if (!entry.read.exists() || !entry.bytes.equals(entry.read.bytes())) {
        writes.add(new WorkspaceFiles.Write(entry.read, entry.bytes, entry.modeFrom));
      }
    }
    deletedLinks.forEach(link -> deletions.add(new WorkspaceFiles.Delete(link)));
    writes.addAll(deletions);
    return writes;
  }

  private Entry vacant(String path) {
    Entry entry = entry(path);
    if (entry.bytes != null) {
      throw new ToolFailure(path + " exists already. Update it, or delete it first.");
    }
    return entry;
  }

  private static ByteString bytesOf(Entry entry, String path) {
    if (entry.bytes == null) {
      throw missing(path);
    }
    if (!entry.read.whole()) {
      throw new ToolFailure(
          "%s is larger than %d MiB. Use the terminal for it."
              .formatted(path, WorkspaceFiles.MAX_EDITED_BYTES >> 20));
    }
    return entry.bytes;
  }

  private Entry entry(String path) {
    Snapshot file = snapshot(path).fileOrMissing();
    // A path that was a link a step ago no longer leads where it did.
    if (deletedLinks.contains(file)) {
      throw new ToolFailure(path + " is a symbolic link. Delete it in a patch of its own.");
    }
    return entries.computeIfAbsent(file.realPath(), _ -> new Entry(file));
  }

  private Snapshot snapshot(String path) {
    return snapshots.computeIfAbsent(
        path,
        _ -> {
          Snapshot file = files.read(path, WorkspaceFiles.MAX_EDITED_BYTES);
          readBytes += file.bytes().size();
          if (readBytes > MAX_READ_BYTES) {
            throw new ToolFailure(
                "One patch can touch %d MiB of files. Split it.".formatted(MAX_READ_BYTES >> 20));
          }
          return file;
        });
  }

  private static ToolFailure missing(String path) {
    return new ToolFailure("File not found: " + path);
  }
}
