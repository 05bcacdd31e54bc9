package io.talaria.providers.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.talaria.proto.Message;
import io.talaria.proto.Message.Role;
import io.talaria.proto.Opaque;
import io.talaria.proto.Part;
import io.talaria.proto.ToolCall;
import io.talaria.proto.ToolResult;
import io.talaria.providers.transport.Json;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class HistoryRepairTest {
  @Property(seed = "6", tries = 500)
  void anyHistoryBecomesOneThatAStrictProviderAccepts(@ForAll("histories") List<Message> history) {
    var ids = new HashSet<String>();
    var unanswered = new ArrayDeque<String>();
    for (Message message : repair(history)) {
      if (message.getRole() == Role.TOOL) {
        assertThat(message.getParts(0).getToolResult().getCallId()).isEqualTo(unanswered.poll());
        continue;
      }
      assertThat(unanswered).isEmpty();
      assertThat(message.getPartsList())
          .anyMatch(part -> part.hasToolCall() || !part.getText().isBlank());
      for (Part part : message.getPartsList()) {
        assertThat(part.getOpaque().getProvider()).isIn("", "ours");
        if (part.hasToolCall()) {
          ToolCall call = part.getToolCall();
          assertThat(call.getId()).isNotBlank().matches(ids::add);
          assertThat(call.getName()).matches("[\\w-]{1,64}");
          assertThat(Json.parse(call.getArguments()).isObject()).isTrue();
          unanswered.add(call.getId());
        }
      }
    }
    assertThat(unanswered).isEmpty();
  }

  @Property(seed = "7", tries = 300)
  void noWordsAreLostAndASoundHistoryIsLeftAlone(@ForAll("histories") List<Message> history) {
    List<Message> once = repair(history);

    assertThat(words(once)).isEqualTo(words(history));
    assertThat(repair(once)).isEqualTo(once);
  }

  @Property(seed = "8", tries = 300)
  void laterRepliesChangeNothingBeforeThem(
      @ForAll("histories") List<Message> before, @ForAll("histories") List<Message> after) {
    var all =
        Stream.of(before, List.of(message(Role.ASSISTANT, text("Next"))), after)
            .flatMap(List::stream)
            .toList();

    assertThat(repair(all).subList(0, repair(before).size())).isEqualTo(repair(before));
  }

  @Example
  void resultsFindTheirCallsAndTheRestAreInterrupted() {
    List<Message> mended =
        repair(
            List.of(
                message(
                    Role.ASSISTANT,
                    call("a", "t", "{}"),
                    call("b", "t", "{}"),
                    call("a", "t", "{}")),
                message(Role.USER, text("Well?")),
                message(
                    Role.TOOL, result("a", "first"), result("stray", "x"), result("a", "third"))));

    assertThat(mended)
        .extracting(Message::getRole)
        .containsExactly(Role.ASSISTANT, Role.TOOL, Role.TOOL, Role.TOOL, Role.USER);
    assertThat(mended.subList(1, 4))
        .extracting(message -> message.getParts(0).getToolResult().getContent())
        .satisfiesExactly(
            first -> assertThat(first).isEqualTo("first"),
            second -> assertThat(second).contains("interrupted"),
            third -> assertThat(third).isEqualTo("third"));
  }

  @Provide
  Arbitrary<List<Message>> histories() {
    var ids = Arbitraries.of("", "a", "b", "call_mended_1", "call_mended_2");
    var texts = Arbitraries.of("", " ", "Hello", "Bye").map(HistoryRepairTest::text);
    var calls =
        Combinators.combine(
                ids,
                Arbitraries.of("todo", "", "a.b c", "x".repeat(70)),
                Arbitraries.of("{}", "", "{\"a\":\"cu", "[]", "{}{}", "{\"a\":1}"))
            .as(HistoryRepairTest::call);
    var opaque =
        Arbitraries.of("ours", "theirs")
            .map(
                provider ->
                    Part.newBuilder().setOpaque(Opaque.newBuilder().setProvider(provider)).build());
    return Arbitraries.oneOf(
            messages(Role.USER, texts),
            messages(Role.SYSTEM, texts),
            messages(Role.ASSISTANT, Arbitraries.oneOf(texts, calls, opaque)),
            messages(Role.TOOL, ids.map(id -> result(id, "done"))))
        .list()
        .ofMaxSize(10);
  }

  private static Arbitrary<Message> messages(Role role, Arbitrary<Part> parts) {
    return parts.list().ofMaxSize(4).map(list -> message(role, list.toArray(Part[]::new)));
  }

  private static List<Message> repair(List<Message> history) {
    return HistoryRepair.repair(history, "ours");
  }

  private static List<String> words(List<Message> history) {
    return history.stream()
        .flatMap(message -> message.getPartsList().stream())
        .map(Part::getText)
        .filter(text -> !text.isBlank())
        .toList();
  }

  private static Message message(Role role, Part... parts) {
    return Message.newBuilder().setRole(role).addAllParts(List.of(parts)).build();
  }

  private static Part text(String text) {
    return Part.newBuilder().setText(text).build();
  }

  private static Part call(String id, String name, String arguments) {
    return Part.newBuilder()
        .setToolCall(ToolCall.newBuilder().setId(id).setName(name).setArguments(arguments))
        .build();
  }

  private static Part result(String id, String content) {
    return Part.newBuilder()
        .setToolResult(ToolResult.newBuilder().setCallId(id).setContent(content))
        .build();
  }
}
