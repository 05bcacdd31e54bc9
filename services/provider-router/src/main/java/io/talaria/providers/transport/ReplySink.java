package io.talaria.providers.transport;

import io.talaria.proto.Opaque;
import io.talaria.proto.ToolCall;
import io.talaria.proto.Usage;

/** Takes a reply's pieces in the order of their arrival. */
public interface ReplySink {
  /** A fragment, which may be empty or end inside a surrogate pair. */
  void text(String fragment);

  void reasoning(String fragment);

  /** A whole call. Its id may be blank or used before. */
  void call(ToolCall call);

  void opaque(Opaque data);

  /** The attempt's usage so far, which replaces any earlier report. */
  void usage(Usage usage);
}
