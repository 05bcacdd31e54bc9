package io.talaria.tools;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * A process to run in a sandbox.
 *
 * @param maxOutputBytes for each of stdout and stderr
 */
public record Command(List<String> argv, ByteString stdin, Duration timeout, long maxOutputBytes) {
  /** A bash script. Values reach it as {@code $1, $2, …}, so they are never read as shell text. */
  public static Command bash(String script, List<String> arguments) {
    if (arguments.stream().anyMatch(argument -> argument.indexOf('\0') >= 0)) {
      throw new ToolFailure("An argument holds a NUL character, which no program can be given.");
    }
    return new Command(
        Stream.concat(Stream.of("bash", "-c", script, "bash"), arguments.stream()).toList(),
        ByteString.EMPTY,
        Duration.ofSeconds(60),
        1 << 20);
  }

  public Command withStdin(ByteString bytes) {
    return new Command(argv, bytes, timeout, maxOutputBytes);
  }

  public Command withTimeout(Duration limit) {
    return new Command(argv, stdin, limit, maxOutputBytes);
  }

  public Command withMaxOutputBytes(long limit) {
    return new Command(argv, stdin, timeout, limit);
  }
}
