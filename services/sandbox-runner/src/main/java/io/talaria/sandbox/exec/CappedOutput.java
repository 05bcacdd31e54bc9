package io.talaria.sandbox.exec;

import com.google.protobuf.ByteString;
import java.io.OutputStream;
import java.util.function.Consumer;

/** Passes on the start of a stream as it comes, and its tail on closing. */
final class CappedOutput extends OutputStream {
  private final Consumer<ByteString> reader;
  private final long headBytes;
  private final int tailBytes;
  private ByteString tail = ByteString.EMPTY;
  private long written;
  private boolean closed;

  CappedOutput(Consumer<ByteString> reader, long headBytes, int tailBytes) {
    this.reader = reader;
    this.headBytes = headBytes;
    this.tailBytes = tailBytes;
  }

  @Override
  public void write(int value) {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) {
    if (closed) {
      return;
    }
    int head = Math.clamp(headBytes - written, 0, length);
    written += length;
    if (head > 0) {
      reader.accept(ByteString.copyFrom(bytes, offset, head));
    }
    if (head < length && tailBytes > 0) {
      tail = tail.concat(ByteString.copyFrom(bytes, offset + head, length - head));
      tail = tail.substring(Math.max(0, tail.size() - tailBytes));
    }
  }

  @Override
  public synchronized void close() {
    if (!closed && !tail.isEmpty()) {
      reader.accept(tail);
    }
    closed = true;
  }

  synchronized long written() {
    return written;
  }

  synchronized boolean truncated() {
    return written > headBytes + tail.size();
  }
}
