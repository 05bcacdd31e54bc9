package io.talaria.providers.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.talaria.providers.http.EventReader.Event;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class EventReaderTest {
  @Property(seed = "1", tries = 500)
  void eventsSurviveAnyLineEndingPaddingAndSplit(
      @ForAll("events") List<Event> events, @ForAll long seed) {
    var random = new Random(seed);
    String newline = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
    var wire = new StringBuilder(random.nextBoolean() ? "\uFEFF" : "");
    for (Event event : events) {
      wire.append(
          List.of("", ": keep-alive\n\n", "\n", "id: 7\nretry: 5\n").get(random.nextInt(4)));
      wire.append(event.type().isEmpty() ? "" : "event: " + event.type() + "\n");
      for (String line : event.data().split("\n", -1)) {
        wire.append(line.startsWith(" ") || random.nextBoolean() ? "data: " : "data:");
        wire.append(line).append('\n');
      }
      wire.append('\n');
    }
    wire.setLength(wire.length() - random.nextInt(3));

    assertThat(read(wire.toString().replace("\n", newline), random)).isEqualTo(events);
  }

  @Example
  void bareJsonIsOneEventEvenAfterKeepAlives() {
    assertThat(read(": wait\n\n \n{\n\n  \"a\": 1\n}", new Random(1)))
        .containsExactly(new Event(Event.BARE_JSON, "{\n\n\"a\": 1\n}"));
  }

  @Example
  void anEventIsNotDeliveredBeforeItsEnd() {
    var events = new ArrayList<Event>();

    new EventReader(events::add).accept("data: one\n\ndata: tw".getBytes(UTF_8));

    assertThat(events).containsExactly(new Event("", "one"));
  }

  @Provide
  Arbitrary<List<Event>> events() {
    var data =
        Arbitraries.of("a", " ", "\n", ":", "data:", "{", "é", "語", "😀", "\u2028", "\uFEFF")
            .list()
            .ofMaxSize(12)
            .map(pieces -> String.join("", pieces));
    return Combinators.combine(Arbitraries.of("", "message", "error"), data)
        .as(Event::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(6);
  }

  private static List<Event> read(String wire, Random random) {
    var events = new ArrayList<Event>();
    var reader = new EventReader(events::add);
    byte[] bytes = wire.getBytes(UTF_8);
    for (int start = 0, end; start < bytes.length; start = end) {
      end = Math.min(bytes.length, start + random.nextInt(9));
      reader.accept(Arrays.copyOfRange(bytes, start, end));
    }
    reader.end();
    return events;
  }
}
