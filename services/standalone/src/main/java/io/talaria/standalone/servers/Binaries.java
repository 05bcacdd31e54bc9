package io.talaria.standalone.servers;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import io.talaria.standalone.host.PrivateFiles;
import io.talaria.standalone.host.StartException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.net.JarURLConnection;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.tukaani.xz.XZInputStream;

/** The servers' programs, which come inside jars and are unpacked once per version. */
final class Binaries {
  static final boolean MAC = System.getProperty("os.name").startsWith("Mac");
  private static final boolean ARM = System.getProperty("os.arch").equals("aarch64");

  private interface Unpacker {
    void unpack(InputStream content, Path directory) throws IOException;
  }

  private Binaries() {}

  /** Returns the directory that holds {@code postgres} and {@code initdb}. */
  static Path postgres(Path cache) throws IOException {
    String archive =
        "/postgres-%s-%s.txz".formatted(MAC ? "darwin" : "linux", ARM ? "arm_64" : "x86_64");
    return install(cache, "postgres", archive, Binaries::untar).resolve("bin");
  }

  static Path redis(Path cache) throws IOException {
    String build =
        MAC
            ? "6.2.6-v5-darwin-" + (ARM ? "arm64" : "amd64")
            : ARM ? "6.2.7-linux-arm64" : "6.2.6-v5-linux-amd64";
    Unpacker copy = (content, directory) -> write(content, directory.resolve("redis-server"));
    return install(cache, "redis", "/redis-server-" + build, copy).resolve("redis-server");
  }

  /** A command that writes to a log and sees none of our environment, which holds keys. */
  static ProcessBuilder command(List<String> words, Path directory, Path log) {
    var builder =
        new ProcessBuilder(words)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()));
    builder.environment().keySet().retainAll(List.of("PATH"));
    builder.environment().put("LC_ALL", "C");
    return builder;
  }

  private static Path install(Path cache, String name, String resource, Unpacker unpacker)
      throws IOException {
    URL url = Binaries.class.getResource(resource);
    if (url == null) {
      throw new StartException(
          "This build has no %s for this platform. Build it here, or use a server of your own."
              .formatted(name));
    }
    var jar = (JarURLConnection) url.openConnection();
    Path installed = cache.resolve("%s-%08x".formatted(name, jar.getJarEntry().getCrc()));
    if (Files.exists(installed)) {
      return installed;
    }
    Path draft = share(Files.createTempDirectory(cache, "." + name));
    try (InputStream content = jar.getInputStream()) {
      unpacker.unpack(new BufferedInputStream(content), draft);
      Files.move(draft, installed, ATOMIC_MOVE);
    } catch (IOException e) {
      PrivateFiles.deleteTree(draft);
      // Another home that shares the cache may have been quicker.
      if (!Files.exists(installed)) {
        throw e;
      }
    }
    return installed;
  }

  private static void untar(InputStream content, Path directory) throws IOException {
    var tar = new TarArchiveInputStream(new XZInputStream(content));
    for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
      Path path = directory.resolve(entry.getName()).normalize();
      for (Path parent = Files.createDirectories(path.getParent());
          parent != null && parent.startsWith(directory);
          parent = parent.getParent()) {
        share(parent);
      }
      if (entry.isSymbolicLink()) {
        Files.createSymbolicLink(path, Path.of(entry.getLinkName()));
      } else if (entry.isLink()) {
        Files.createLink(path, directory.resolve(entry.getLinkName()));
      } else if (!entry.isDirectory()) {
        write(tar, path);
      }
    }
  }

  private static void write(InputStream content, Path file) throws IOException {
    Files.copy(content, file);
    share(file);
  }

  /** Lets any user read and run it, whatever the umask. */
  static Path share(Path path) throws IOException {
    return Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwxr-xr-x"));
  }
}
