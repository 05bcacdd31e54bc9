package io.talaria.gateway.http;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.CompletionException;

/** A file sent as it is written. Each write blocks until the client has room for it. */
public final class Download extends OutputStream {
  private final HttpServerResponse response;
  private final String type;
  private final String name;

  public Download(HttpServerResponse response, String type, String name) {
    this.response = response;
    this.type = type;
    this.name = name;
  }

  /** Until then, a failure can still be answered with a status. */
  public boolean hasBegun() {
    return response.headWritten();
  }

  @Override
  public void write(int octet) throws IOException {
    write(new byte[] {(byte) octet}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    if (!hasBegun()) {
      response
          .setChunked(true)
          .putHeader("Content-Type", type)
          .putHeader("Cache-Control", "no-store")
          .putHeader("Content-Disposition", "attachment; filename=\"" + name + "\"");
    }
    try {
      response
          .write(Buffer.buffer(length).appendBytes(bytes, offset, length))
          .toCompletionStage()
          .toCompletableFuture()
          .join();
    } catch (CompletionException e) {
      throw new IOException("The client has gone", e);
    }
  }

  public void end() {
    response.end();
  }

  /** Cuts the connection, so that no client takes the part that it has for the whole. */
  public void abort() {
    response.reset();
  }
}
