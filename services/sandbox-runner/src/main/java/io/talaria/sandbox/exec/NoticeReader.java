package io.talaria.sandbox.exec;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;

/** Splits one of a shell's streams into commands' output and the shell's own notices. */
final class NoticeReader {
  private static final int MAX_NOTICE_BYTES = 16;

  private final InputStream stream;
  private final byte[] boundary;
  private final byte[] buffer = new byte[32 * 1024];
  private int start;
  private int end;

  NoticeReader(InputStream stream, byte[] boundary) {
    this.stream = stream;
    this.boundary = boundary;
  }

  /**
   * Copies output as it comes, up to the next notice, and returns that.
   *
   * @throws EOFException if the shell has gone
   */
  String next(OutputStream output) throws IOException {
    while (true) {
      int candidate = findBoundary();
      if (candidate > start) {
        output.write(buffer, start, candidate - start);
        start = candidate;
      }
      int text = start + boundary.length;
      for (int i = text; i < end; i++) {
        if (buffer[i] == '\n' || i - text == MAX_NOTICE_BYTES) {
          start = i + 1;
          return new String(buffer, text, i - text, US_ASCII);
        }
      }
      fill();
    }
  }

  /** Where the boundary starts, or may turn out to once more has been read; otherwise the end. */
  private int findBoundary() {
    for (int i = start; i < end; i++) {
      if (buffer[i] == boundary[0]) {
        int length = Math.min(boundary.length, end - i);
        if (Arrays.equals(buffer, i, i + length, boundary, 0, length)) {
          return i;
        }
      }
    }
    return end;
  }

  private void fill() throws IOException {
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    int count = stream.read(buffer, end, buffer.length - end);
    if (count < 0) {
      throw new EOFException("the shell has ended");
    }
    end += count;
  }
}
