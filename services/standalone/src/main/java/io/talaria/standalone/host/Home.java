package io.talaria.standalone.host;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** {@code TALARIA_HOME}, held by this process alone. The kernel frees the lock however we end. */
public final class Home implements AutoCloseable {
  // Kafka reads its directory as a comma list, and Quarkus expands $ in every setting.
  private static final Pattern UNUSABLE = Pattern.compile("[,$\\p{Cntrl}]");
  private static final Duration TIME_TO_NOTICE_A_STOP = Duration.ofSeconds(1);
  private static final Duration TIME_TO_STOP = Duration.ofMinutes(2);
  private static final String MARKER = "talaria-home.txt";
  private static final Set<String> DIRECTORIES =
      Set.of("run", "logs", "secrets", "programs", "postgres", "kafka", "redis");
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Path path;
  private final FileChannel lock;

  private Home(Path path) throws IOException {
    this.path = path;
    lock = FileChannel.open(directory("run").resolve("lock"), CREATE, WRITE);
  }

  public static Home lock() {
    String setting = Environment.get("TALARIA_HOME").orElse("~/.talaria");
    // The shell leaves the tilde alone in quotes and in some arguments of make.
    String userHome = Environment.get("HOME").orElse(System.getProperty("user.home"));
    Path path =
        Path.of(setting.startsWith("~/") ? userHome + setting.substring(1) : setting)
            .toAbsolutePath()
            .normalize();
    if (UNUSABLE.matcher(path.toString()).find()) {
      throw new StartException(
          "TALARIA_HOME (%s) has a comma, a $ or a control character. Choose another path."
              .formatted(path));
    }
    try {
      claim(path);
      var home = new Home(path);
      home.acquire();
      return home;
    } catch (IOException e) {
      String reason = e instanceof FileSystemException f ? f.getReason() : e.getMessage();
      throw new StartException(
          "TALARIA_HOME (%s) is not a directory that this user can own and write%s."
              .formatted(path, reason == null ? "" : ": " + reason),
          e);
    }
  }

  // We change and delete what is in our directories, so they must not be somebody else's.
  private static void claim(Path path) throws IOException {
    Path marker = path.resolve(MARKER);
    if (Files.exists(marker)) {
      return;
    }
    List<String> names;
    try (var entries = Files.list(Files.isDirectory(path) ? path : Files.createDirectories(path))) {
      names = entries.map(entry -> entry.getFileName().toString()).toList();
    }
    for (String name : names) {
      if (DIRECTORIES.contains(name) && !Files.exists(marker)) {
        throw new StartException(
            "TALARIA_HOME (%s) has a '%s' that Talaria did not make. Choose another directory."
                .formatted(path, name));
      }
    }
    if (names.isEmpty()) {
      PrivateFiles.directory(path);
    }
    PrivateFiles.write(marker, "This file marks the directory as a home of Talaria. Keep it.\n");
  }

  private void acquire() throws IOException {
    boolean locked =
        Wait.until(TIME_TO_NOTICE_A_STOP, this::tryLock)
            || (Files.exists(runFile("stopping")) && Wait.until(TIME_TO_STOP, this::tryLock));
    Path owner = runFile("owner");
    if (!locked) {
      throw new StartException(
          "%s is in use by another Talaria%s. Stop it, or set TALARIA_HOME to another directory."
              .formatted(
                  path,
                  Files.exists(owner) ? " (pid " + Files.readString(owner).strip() + ")" : ""));
    }
    Files.deleteIfExists(runFile("stopping"));
    PrivateFiles.write(owner, ProcessHandle.current().pid() + "\n");
  }

  private boolean tryLock() {
    try {
      return lock.tryLock() != null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Path path() {
    return path;
  }

  public Path directory(String name) throws IOException {
    return PrivateFiles.directory(path.resolve(name));
  }

  /** A file that describes the running Talaria. */
  public Path runFile(String name) {
    return path.resolve("run").resolve(name);
  }

  /** The log of this start. That of the start before is kept beside it. */
  public Path newLog(String name) throws IOException {
    Path log = directory("logs").resolve(name + ".log");
    if (Files.exists(log)) {
      Files.move(log, log.resolveSibling(name + ".previous.log"), REPLACE_EXISTING);
    }
    return log;
  }

  /** A secret that is made on first use and stays the same from then on. */
  public String secret(String name) throws IOException {
    Path file = directory("secrets").resolve(name);
    if (!Files.exists(file)) {
      PrivateFiles.write(file, newSecret() + "\n");
    }
    return Files.readString(file).strip();
  }

  public static String newSecret() {
    var bytes = new byte[24];
    RANDOM.nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  /** Tells the next start that the lock is worth waiting for. */
  public void announceStop() {
    try {
      Files.writeString(runFile("stopping"), "");
    } catch (IOException _) {
      // The next start then says that the home is in use, which is true.
    }
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(runFile("owner"));
    lock.close();
  }
}
