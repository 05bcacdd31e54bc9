package io.talaria.tools.edits;

import io.talaria.common.text.DecodedText;
import io.talaria.common.text.DecodedText.Edit;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A file as a model sees it, with LF for every line end. Edits go back in the file's own form. */
public final class Document {
  private final DecodedText file;
  private final String text;

  // A CR on its own ends a line only in a file without LF. Elsewhere it is a progress bar's.
  private final boolean endsLinesWithCr;

  // Where the text has an LF that stands for CRLF.
  private final int[] crlfs;

  public Document(DecodedText file) {
    this.file = file;
    String raw = file.text();
    endsLinesWithCr = raw.indexOf('\n') < 0 && raw.indexOf('\r') >= 0;
    text = endsLinesWithCr ? raw.replace('\r', '\n') : withLf(raw);
    crlfs = new int[raw.length() - text.length()];
    for (int i = 0, at = -1; i < crlfs.length; i++) {
      at = raw.indexOf("\r\n", at + 1);
      crlfs[i] = at - i;
    }
  }

  public String text() {
    return text;
  }

  /** "lf", "crlf", "cr" or "mixed". */
  public String lineEndings() {
    if (crlfs.length == 0) {
      return endsLinesWithCr ? "cr" : "lf";
    }
    return crlfs.length == text.chars().filter(c -> c == '\n').count() ? "crlf" : "mixed";
  }

  /** The file's bytes after edits of {@link #text}, which are in order and do not overlap. */
  public byte[] edited(List<Edit> edits) {
    int[] lineEnds =
        IntStream.iterate(text.indexOf('\n'), at -> at >= 0, at -> text.indexOf('\n', at + 1))
            .toArray();
    return file.edited(
        edits.stream()
            .map(
                edit ->
                    new Edit(
                        edit.start() + countBelow(crlfs, edit.start()),
                        edit.end() + countBelow(crlfs, edit.end()),
                        edit.text().replace("\n", lineEndNear(edit.start(), lineEnds))))
            .toList());
  }

  /** The file's bytes with this for its text. Content that has a CR chooses its own line ends. */
  public byte[] rewritten(String content) {
    String body = file.hasByteOrderMark() ? content.replaceFirst("^\uFEFF+", "") : content;
    return body.indexOf('\r') >= 0
        ? file.edited(Differences.between(file.text(), body, 0))
        : edited(Differences.between(text, body, 0));
  }

  static String withLf(String text) {
    return text.replace("\r\n", "\n");
  }

  private String lineEndNear(int position, int[] lineEnds) {
    if (crlfs.length == 0) {
      return endsLinesWithCr ? "\r" : "\n";
    }
    int nearest = lineEnds[Math.min(countBelow(lineEnds, position), lineEnds.length - 1)];
    return Arrays.binarySearch(crlfs, nearest) >= 0 ? "\r\n" : "\n";
  }

  private static int countBelow(int[] sorted, int value) {
    int found = Arrays.binarySearch(sorted, value);
    return found >= 0 ? found : -found - 1;
  }
}
