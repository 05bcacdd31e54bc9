package io.talaria.systemtests;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The processes that one service has at this moment, as its pid files name them.
 *
 * {@snippet :
 * Replicas killed = Product.sharedSplit().replicas("orchestrator").signal("KILL");
 * // Check what the client sees, and then leave the product whole for the next test.
 * killed.awaitReturn();
 * }
 */
public final class Replicas {
  private final Product product;
  private final Map<String, Long> pids = new TreeMap<>();

  /** The name is a service's, or one replica's, such as {@code orchestrator-2}. */
  Replicas(Product product, String name) {
    this.product = product;
    Path run = product.home().resolve("run");
    try (var files = Files.newDirectoryStream(run, "{" + name + "," + name + "-[0-9]}.pid")) {
      for (Path file : files) {
        pids.put(
            file.getFileName().toString().replace(".pid", ""),
            Long.parseLong(Files.readString(file).strip()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (pids.isEmpty()) {
      throw new IllegalArgumentException(run + " has no pid file for " + name + ".");
    }
  }

  public List<Long> pids() {
    return List.copyOf(pids.values());
  }

  /** Sends each a signal by its name, such as KILL, TERM, STOP or CONT. */
  public Replicas signal(String signal) {
    pids.values().forEach(pid -> Commands.signal(signal, pid));
    return this;
  }

  /** Waits until new processes have taken the place of these, and the product is healthy. */
  public void awaitReturn() {
    for (String name : pids.keySet()) {
      Patience.await(name + " to return")
          .atMost(Patience.FOR_A_PROCESS)
          .until(() -> hasReturned(name));
    }
    Patience.await("/health to answer 200")
        .ignoreExceptions()
        .until(() -> product.anonymous().get("/health").statusCode() == 200);
  }

  private boolean hasReturned(String name) {
    List<Long> current = new Replicas(product, name).pids();
    return Collections.disjoint(current, pids.values())
        && product
            .launcher()
            .output()
            .contains(name + " is back as process " + current.getFirst() + ".");
  }
}
