package io.talaria.tools.terminal;

import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import io.talaria.tools.Fields;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A background process as it was a moment ago, with the end of its output. */
record Job(
    String sessionId,
    Status status,
    long pid,
    String startedAt,
    @Nullable Long uptimeSeconds,
    @Nullable Integer exitCode,
    String command,
    String cwd,
    String outputPreview) {
  enum Status {
    RUNNING,
    EXITED,
    KILLED,
    /** It ended with its sandbox, which hibernated or was restarted. */
    LOST
  }

  /** Reads what {@code describe} in process.bash prints. */
  static Job read(Fields printed) {
    String id = printed.next();
    Status status = Status.valueOf(printed.next().toUpperCase(Locale.ROOT));
    long pid = printed.nextNumber();
    long started = printed.nextNumber();
    Long ended = Longs.tryParse(printed.next());
    return new Job(
        id,
        status,
        pid,
        Instant.ofEpochSecond(started).toString(),
        ended == null ? null : Math.max(0, ended - started),
        Ints.tryParse(printed.next()),
        printed.next(),
        printed.next(),
        TerminalText.ofExcerpt(printed.next()));
  }

  boolean running() {
    return status == Status.RUNNING;
  }
}
