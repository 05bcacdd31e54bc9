package io.talaria.systemtests;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The npm packages in {@code services/system-tests/node}, installed when a test first needs one.
 */
public final class NodePackages {
  private static final Path DIRECTORY = Checkout.ROOT.resolve("services/system-tests/node");
  private static final Once<Path> INSTALLED = new Once<>(NodePackages::install);

  private NodePackages() {}

  /** A package's command, such as "llmock". */
  public static Path command(String name) {
    return INSTALLED.get().resolve(".bin").resolve(name);
  }

  /** One of our own scripts, which can import the packages. */
  public static Path script(String path) {
    return INSTALLED.get().resolveSibling(path);
  }

  private static Path install() {
    Path lock = DIRECTORY.resolve("package-lock.json");
    Path modules = DIRECTORY.resolve("node_modules");
    Path installedLock = modules.resolve(".installed-lock.json");
    try {
      if (Files.notExists(installedLock) || Files.mismatch(lock, installedLock) >= 0) {
        if (!Commands.succeeds("npm", "ci", "--prefix", DIRECTORY.toString())) {
          throw new IllegalStateException(
              "npm ci failed in " + DIRECTORY + ". Its messages are above.");
        }
        Files.copy(lock, installedLock);
      }
      return modules;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
