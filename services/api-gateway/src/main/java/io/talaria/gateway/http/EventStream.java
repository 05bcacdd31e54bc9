package io.talaria.gateway.http;

import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.util.concurrent.CompletableFuture;

/**
 * Server-sent events. Frames gather until {@link #flush}, and the status is not sent before the
 * first of them, so a request that fails at once still gets a true one.
 */
public final class EventStream {
  private final HttpServerResponse response;
  private final CompletableFuture<Void> gone;
  private final StringBuilder unsent = new StringBuilder();
  private boolean begun;

  EventStream(HttpServerResponse response, CompletableFuture<Void> gone) {
    this.response = response;
    this.gone = gone;
  }

  public boolean hasBegun() {
    return begun;
  }

  /** Names the next frame. */
  public EventStream event(String name) {
    return line("event: ", name);
  }

  /** Numbers the next frame. */
  public EventStream id(String id) {
    return line("id: ", id);
  }

  /** Ends a frame with a value as JSON. */
  public void data(Object value) {
    // Some readers split lines at these as well.
    String json =
        Json.write(value)
            .replace("\u2028", "\\u2028")
            .replace("\u2029", "\\u2029")
            .replace("\u0085", "\\u0085");
    line("data: ", json + "\n");
  }

  /** OpenAI's last frame. */
  public void done() {
    line("data: ", "[DONE]\n");
  }

  public void comment(String text) {
    line(": ", text + "\n");
  }

  /** Blocks for a slow client instead of buffering for it. */
  public void flush() {
    if (unsent.isEmpty() || gone.isDone()) {
      unsent.setLength(0);
      return;
    }
    var written = response.write(take());
    if (!gone.isDone() && response.writeQueueFull()) {
      await(written);
    }
  }

  public void end() {
    if (!gone.isDone()) {
      await(response.end(take()));
    }
  }

  /** Blocks until a write has left, or the client has. */
  void await(Future<Void> written) {
    CompletableFuture.anyOf(
            written.otherwiseEmpty().toCompletionStage().toCompletableFuture(), gone)
        .join();
  }

  private EventStream line(String field, String value) {
    begun = true;
    unsent.append(field).append(value).append('\n');
    return this;
  }

  private Buffer take() {
    if (!response.headWritten()) {
      response
          .setChunked(true)
          .putHeader("Content-Type", "text/event-stream; charset=utf-8")
          .putHeader("Cache-Control", "no-cache")
          .putHeader("X-Accel-Buffering", "no");
    }
    Buffer frames = Buffer.buffer(unsent.toString());
    unsent.setLength(0);
    return frames;
  }
}
