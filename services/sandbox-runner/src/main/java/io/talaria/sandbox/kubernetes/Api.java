package io.talaria.sandbox.kubernetes;

import static java.net.HttpURLConnection.HTTP_CONFLICT;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Status;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.Resource;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Optional;

/** Calls to the API server, whose failures become the SPI's. */
final class Api {
  private static final long FIRST_PAUSE_MILLIS = 20;
  private static final long LONGEST_PAUSE_MILLIS = 1_000;

  interface Call<T> {
    T make() throws IOException;
  }

  /** The API server's refusal or silence. */
  static final class Failure extends IOException {
    private final int status;

    private Failure(KubernetesClientException cause) {
      super(describe(cause), cause);
      status = cause.getCode();
    }

    int status() {
      return status;
    }

    private static String describe(KubernetesClientException failure) {
      Status status = failure.getStatus();
      return status == null || status.getMessage() == null
          ? "the Kubernetes API does not answer"
          : "Kubernetes refused: " + status.getMessage();
    }
  }

  private Api() {}

  static <T> T call(Call<T> call) throws IOException {
    try {
      return call.make();
    } catch (KubernetesClientException e) {
      throw new Failure(e);
    }
  }

  static <T extends HasMetadata> Optional<T> get(Resource<T> object) throws IOException {
    return call(() -> Optional.ofNullable(object.get()));
  }

  /**
   * Asks first, since a full quota refuses also what exists.
   *
   * @return false after a conflict, with another replica or over the quota's count
   */
  static boolean createIfMissing(Resource<? extends HasMetadata> object) throws IOException {
    return get(object).isPresent() || unlessConflicting(object::create);
  }

  /** Returns whether the change was made. */
  static boolean unlessConflicting(Call<?> change) throws IOException {
    try {
      var _ = call(change);
      return true;
    } catch (Failure e) {
      if (e.status() != HTTP_CONFLICT) {
        throw e;
      }
      return false;
    }
  }

  /** Repeats a question until its answer is true, and returns false if time runs out. */
  static boolean await(Duration limit, Call<Boolean> condition) throws IOException {
    long end = System.nanoTime() + limit.toNanos();
    for (long pause = FIRST_PAUSE_MILLIS; !call(condition); pause += pause / 2) {
      if (System.nanoTime() - end > 0) {
        return false;
      }
      pause = Math.min(pause, LONGEST_PAUSE_MILLIS);
      try {
        Thread.sleep(pause);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("the runner is stopping");
      }
    }
    return true;
  }
}
