package io.talaria.systemtests.demo;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.systemtests.EventStream.Event;
import java.io.PrintStream;

/** Prints a Chat Completions stream: its text, each tool as it starts, and any error. */
final class Screen {
  private final PrintStream out;
  private boolean completed;

  Screen(PrintStream out) {
    this.out = out;
  }

  void show(Event event) {
    JsonNode frame = event.json();
    if (frame.has("error")) {
      out.printf("%n%nError: %s", frame.at("/error/message").asText());
    } else if (frame.path("status").asText().equals("running")) {
      out.printf(
          "%n  %s %s: %s",
          frame.path("emoji").asText(), frame.path("tool").asText(), frame.path("label").asText());
    } else {
      out.print(event.content());
    }
    out.flush();
    completed |= frame.at("/choices/0/finish_reason").asText().equals("stop");
  }

  boolean sawCompletion() {
    return completed;
  }
}
