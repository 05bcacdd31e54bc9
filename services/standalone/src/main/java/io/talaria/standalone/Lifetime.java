package io.talaria.standalone;

import io.talaria.standalone.host.Environment;
import io.talaria.standalone.host.Home;
import io.talaria.standalone.host.Wait;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Turns a signal, or the death of whoever started us, into an orderly stop on the main thread. */
final class Lifetime implements AutoCloseable {
  private static final Duration PARENT_CHECK = Duration.ofMillis(250);
  private static final long SECONDS_TO_STOP = 90;

  private final CompletableFuture<Boolean> over = new CompletableFuture<>();
  private final CompletableFuture<Boolean> stopped = new CompletableFuture<>();

  Lifetime(Home home) {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> holdExitUntilStopped(home), "stop"));
    Environment.get("TALARIA_PARENT_PID")
        .ifPresent(pid -> Thread.ofVirtual().start(() -> exitWithParent(pid)));
  }

  private void holdExitUntilStopped(Home home) {
    if (stopped.isDone()) {
      return;
    }
    home.announceStop();
    over.complete(true);
    if (stopped.completeOnTimeout(false, SECONDS_TO_STOP, TimeUnit.SECONDS).join()) {
      // The JVM would report the signal, which make and systemd take for a failure.
      Runtime.getRuntime().halt(0);
    }
  }

  // make cannot pass SIGKILL on, so we watch for being handed to another parent.
  @SuppressWarnings("SystemExitOutsideMain")
  private static void exitWithParent(String pid) {
    while (ProcessHandle.current().parent().filter(p -> pid.equals("" + p.pid())).isPresent()) {
      Wait.pause(PARENT_CHECK);
    }
    System.exit(1);
  }

  boolean isOver() {
    return over.isDone();
  }

  void awaitEnd() {
    over.join();
  }

  @Override
  public void close() {
    over.complete(true);
    stopped.complete(true);
  }
}
