package io.talaria.tools;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * A process to run in a sandbox.
 *
 * @param maxOutputBytes for each of stdout and stderr
 * @param tailBytes how much of the end of a longer output is kept as well
 */
public record Command(
    List<String> argv, ByteString stdin, Duration timeout, long maxOutputBytes, int tailBytes) {
  /** A bash script. Values reach it as {@code $1, $2, …}, so they are never read as shell text. */
  public static Command bash(String script, List<String> arguments) {
    if (arguments.stream().anyMatch(argument -> argument.indexOf('\0') >= 0)) {
      throw new ToolFailure("An argument holds a NUL character, which no program can be given.");
    }
    return new Command(
        Stream.concat(Stream.of("bash", "-c", script, "bash"), arguments.stream()).toList(),
        ByteString.EMPTY,
        Duration.ofSeconds(60),
        1 << 20,
        0);
  }

  public Command withStdin(ByteString bytes) {
    return new Command(argv, bytes, timeout, maxOutputBytes, tailBytes);
  }

  public Command withTimeout(Duration limit) {
    return new Command(argv, stdin, limit, maxOutputBytes, tailBytes);
  }

  public Command withMaxOutputBytes(long limit) {
    return new Command(argv, stdin, timeout, limit, tailBytes);
  }

  public Command withTailBytes(int count) {
    return new Command(argv, stdin, timeout, maxOutputBytes, count);
  }
}
