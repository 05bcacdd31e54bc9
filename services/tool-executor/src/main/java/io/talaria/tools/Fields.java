package io.talaria.tools;

import com.google.protobuf.ByteString;

/** Reads what a script printed: fields that each end in NUL, and runs of bytes between them. */
public final class Fields {
  private ByteString rest;

  public Fields(ByteString printed) {
    rest = printed;
  }

  public boolean hasNext() {
    return !rest.isEmpty();
  }

  public String next() {
    int length = 0;
    for (var bytes = rest.iterator(); bytes.hasNext() && bytes.nextByte() != 0; ) {
      length++;
    }
    String field = take(length).toStringUtf8();
    rest = rest.substring(Math.min(1, rest.size()));
    return field;
  }

  public long nextNumber() {
    return Long.parseLong(next().strip());
  }

  /** Fewer if the output ends first. */
  public ByteString take(long count) {
    int end = (int) Math.min(count, rest.size());
    ByteString taken = rest.substring(0, end);
    rest = rest.substring(end);
    return taken;
  }

  public ByteString rest() {
    return take(rest.size());
  }
}
