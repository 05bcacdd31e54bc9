package io.talaria.orchestrator.events;

import static org.assertj.core.api.Assertions.assertThat;

import io.talaria.orchestrator.history.Messages;
import io.talaria.proto.Message;
import io.talaria.proto.Part;
import io.talaria.proto.Position;
import io.talaria.proto.Step;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class EventCursorTest {
  private static final String TEXT = "The quick brown fox jumps over the lazy dog";

  @Property(seed = "4", tries = 1_000)
  void aReaderGetsEachCharacterAfterItsPositionOnceWhateverDraftsCame(
      @ForAll @IntRange(max = 43) int seen,
      @ForAll @Size(max = 10) List<@Size(2) List<@IntRange(max = 43) Integer>> drafts) {
    var read = new StringBuilder();
    var after = Position.newBuilder().setStep(1).setOffset(seen).build();
    var cursor = new EventCursor(after, false, event -> read.append(event.getText()));

    for (List<Integer> ends : drafts) {
      int from = Math.min(ends.get(0), ends.get(1));
      String piece = TEXT.substring(from, Math.max(ends.get(0), ends.get(1)));
      cursor.text(from, List.of(Part.newBuilder().setText(piece).build()));
    }
    var stored = Step.newBuilder();
    stored
        .getReplyBuilder()
        .getModelBuilder()
        .setMessage(Messages.of(Message.Role.ASSISTANT, TEXT));
    cursor.steps(1, List.of(stored.build()));

    assertThat(read).hasToString(TEXT.substring(seen));
  }
}
