package io.talaria.sandbox.backend;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** The runner's ends of a process's standard streams. Closing them kills nothing. */
public record Pipes(OutputStream stdin, InputStream stdout, InputStream stderr)
    implements Closeable {
  @Override
  public void close() throws IOException {
    try (stdin;
        stdout) {
      stderr.close();
    }
  }
}
