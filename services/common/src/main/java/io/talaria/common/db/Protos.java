package io.talaria.common.db;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import io.vertx.sqlclient.Row;

/** Reads protobuf messages that Talaria stored itself. */
public final class Protos {
  private Protos() {}

  public static <T> T parse(Parser<T> parser, byte[] stored) {
    try {
      return parser.parseFrom(stored);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("A stored message is damaged", e);
    }
  }

  /** A NULL reads as the empty message. */
  public static <T> T column(Row row, String column, Parser<T> parser) {
    var stored = row.getBuffer(column);
    return parse(parser, stored == null ? new byte[0] : stored.getBytes());
  }
}
