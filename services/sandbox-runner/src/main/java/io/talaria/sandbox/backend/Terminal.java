package io.talaria.sandbox.backend;

import io.talaria.common.problems.ProblemException;
import io.talaria.proto.TerminalSize;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** A shell on a PTY. Closing it hangs up, as closing a terminal's window does. */
public interface Terminal extends Closeable {
  record Size(int columns, int rows) {
    private static final int MAX = 1_000;

    public static Size of(TerminalSize size) {
      if (Math.min(size.getColumns(), size.getRows()) < 1
          || Math.max(size.getColumns(), size.getRows()) > MAX) {
        throw ProblemException.invalid(
            "invalid_size", "size", "A terminal has from 1 to 1,000 columns and rows.");
      }
      return new Size(size.getColumns(), size.getRows());
    }
  }

  OutputStream keys();

  InputStream screen();

  void resize(Size size) throws IOException;

  /** For when the screen has ended. */
  int exitCode() throws IOException;
}
