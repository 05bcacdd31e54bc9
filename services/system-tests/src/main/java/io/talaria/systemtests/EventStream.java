package io.talaria.systemtests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * A response of server-sent events, read as they arrive, which rest-assured cannot do. Closing it
 * hangs up.
 */
public final class EventStream implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  /** One event. Its name and id are empty if the server sent none. */
  public record Event(String name, String id, String data) {
    public boolean isDone() {
      return data.equals("[DONE]");
    }

    /**
     * The data as JSON. For {@code [DONE]} it is a missing node, so any path can be asked of it.
     */
    public JsonNode json() {
      try {
        return isDone() ? JSON.missingNode() : JSON.readTree(data);
      } catch (IOException e) {
        throw new AssertionError("An event's data is not JSON: " + data, e);
      }
    }

    /** The text that a Chat Completions chunk adds. */
    public String content() {
      return json().at("/choices/0/delta/content").asText("");
    }
  }

  private final CompletableFuture<HttpResponse<InputStream>> response;
  private final CompletableFuture<Boolean> end = new CompletableFuture<>();
  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final List<Event> events = new CopyOnWriteArrayList<>();

  private EventStream(HttpRequest request) {
    response = HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofInputStream());
  }

  /** Sends the request and returns at once, before any header has come. */
  public static EventStream open(HttpRequest.Builder request) {
    var stream = new EventStream(request.build());
    Thread.startVirtualThread(stream::read);
    return stream;
  }

  public int status() {
    return await(response).statusCode();
  }

  public Optional<String> header(String name) {
    return await(response).headers().firstValue(name);
  }

  /** The events so far. */
  public List<Event> events() {
    return List.copyOf(events);
  }

  /** The body so far, comments included. */
  public String raw() {
    return lines.stream().map(line -> line + "\n").collect(joining());
  }

  /** Waits for the first event of the whole stream that fits. */
  public Event await(Predicate<Event> wanted) {
    Patience.await("an event").until(() -> end.isDone() || events.stream().anyMatch(wanted));
    return events.stream()
        .filter(wanted)
        .findFirst()
        .orElseThrow(() -> new AssertionError("The stream ended without that event:\n" + raw()));
  }

  /** Passes on each event of the whole stream as it comes, and returns at the end. */
  public void forEach(Consumer<Event> action) {
    for (int seen = 0; awaitMoreThan(seen); seen++) {
      action.accept(events.get(seen));
    }
    await(end);
  }

  /** Waits for the end and returns every event. Fails if the connection broke. */
  public List<Event> toEnd() {
    await(end);
    return events();
  }

  /** Waits for the end and returns the text of all Chat Completions chunks. */
  public String content() {
    return toEnd().stream().map(Event::content).collect(joining());
  }

  @Override
  public void close() {
    if (!response.cancel(true) && !response.isCompletedExceptionally()) {
      try {
        response.join().body().close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private boolean awaitMoreThan(int count) {
    Patience.await("an event")
        .pollInterval(Duration.ofMillis(10))
        .until(() -> end.isDone() || events.size() > count);
    return events.size() > count;
  }

  private void read() {
    try (var reader = new BufferedReader(new InputStreamReader(response.join().body(), UTF_8))) {
      var frame = new ArrayList<String>();
      for (String line = reader.readLine(); line != null; line = reader.readLine()) {
        lines.add(line);
        if (line.isEmpty()) {
          dispatch(frame);
          frame.clear();
        } else {
          frame.add(line);
        }
      }
      end.complete(true);
    } catch (IOException | RuntimeException e) {
      end.completeExceptionally(e);
    }
  }

  private void dispatch(List<String> frame) {
    if (frame.stream().anyMatch(line -> line.startsWith("data:"))) {
      events.add(new Event(field(frame, "event:"), field(frame, "id:"), field(frame, "data:")));
    }
  }

  private static String field(List<String> frame, String prefix) {
    return frame.stream()
        .filter(line -> line.startsWith(prefix))
        .map(line -> line.substring(prefix.length() + (line.startsWith(prefix + " ") ? 1 : 0)))
        .collect(joining("\n"));
  }

  private <T> T await(CompletableFuture<T> future) {
    try {
      return future.copy().orTimeout(Patience.FOR_AN_ANSWER.toSeconds(), SECONDS).join();
    } catch (RuntimeException e) {
      throw new AssertionError("The stream broke or stalled after:\n" + raw(), e);
    }
  }
}
