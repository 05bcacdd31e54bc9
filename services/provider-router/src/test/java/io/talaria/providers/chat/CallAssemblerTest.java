package io.talaria.providers.chat;

import static io.talaria.providers.chat.CallAssembler.NO_INDEX;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.talaria.providers.chat.CallAssembler.Fragment;
import io.talaria.providers.transport.Json;
import io.talaria.providers.transport.ProviderFailure;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class CallAssemblerTest {
  private static final Set<String> TOOLS = Set.of("read_file", "read", "todo");

  record Call(String name, String arguments) {}

  enum Indexes {
    RIGHT,
    ALL_ZERO,
    NONE,
    NEW_ON_EACH_FRAGMENT
  }

  enum Ids {
    ON_FIRST,
    ON_EACH,
    NONE,
    ALL_THE_SAME,
    NEW_ON_EACH_FRAGMENT
  }

  @Property(seed = "2", tries = 3000)
  void callsSurviveAnyLabelsAndAnySplit(
      @ForAll("calls") List<Call> calls,
      @ForAll Indexes indexes,
      @ForAll Ids ids,
      @ForAll boolean repeatsName,
      @ForAll long seed) {
    var random = new Random(seed);
    boolean labelsChange =
        indexes == Indexes.NEW_ON_EACH_FRAGMENT || ids == Ids.NEW_ON_EACH_FRAGMENT;
    var fragments = new ArrayList<Fragment>();
    for (int n = 0; n < calls.size(); n++) {
      boolean first = true;
      for (String piece : pieces(calls.get(n).arguments, random)) {
        int index =
            switch (indexes) {
              case RIGHT -> n;
              case ALL_ZERO -> 0;
              case NONE -> NO_INDEX;
              case NEW_ON_EACH_FRAGMENT -> fragments.size();
            };
        String id =
            switch (ids) {
              case ON_FIRST -> first ? "id" + n : "";
              case ON_EACH -> "id" + n;
              case NONE -> "";
              case ALL_THE_SAME -> "id";
              case NEW_ON_EACH_FRAGMENT -> "id" + fragments.size();
            };
        // A name under a new label is how every call starts, so no server can mean else by it.
        boolean named = first || (repeatsName && !labelsChange);
        fragments.add(fragment(index, id, named ? calls.get(n).name : "", piece));
        first = false;
      }
    }

    assertThat(assemble(false, fragments)).isEqualTo(calls);
  }

  @Property(seed = "3", tries = 500)
  void callsSurviveInterleaving(
      @ForAll("calls") List<Call> calls, @ForAll boolean byId, @ForAll long seed) {
    var random = new Random(seed);
    var fragments = new ArrayList<Fragment>();
    var waiting = new ArrayList<Queue<Fragment>>();
    for (int n = 0; n < calls.size(); n++) {
      int index = byId ? 0 : n;
      String id = byId ? "id" + n : "";
      fragments.add(fragment(index, id, calls.get(n).name, ""));
      var pieces = pieces(calls.get(n).arguments, random).stream();
      waiting.add(new ArrayDeque<>(pieces.map(piece -> fragment(index, id, "", piece)).toList()));
    }
    while (!waiting.isEmpty()) {
      fragments.add(waiting.get(random.nextInt(waiting.size())).remove());
      waiting.removeIf(Queue::isEmpty);
    }

    assertThat(assemble(false, fragments)).isEqualTo(calls);
  }

  @Property(seed = "4", tries = 500)
  void argumentsThatAreRestatedOrPaddedAreOneCall(
      @ForAll("calls") List<Call> calls, @ForAll long seed) {
    var random = new Random(seed);
    Call call = calls.getFirst();
    List<String> pieces = new ArrayList<>(pieces(call.arguments, random));
    switch (random.nextInt(4)) {
      case 0 -> pieces.add(call.arguments);
      case 1 -> pieces.addFirst("{}");
      case 2 -> pieces.add("{}");
      default ->
          IntStream.range(1, pieces.size())
              .forEach(i -> pieces.set(i, pieces.get(i - 1) + pieces.get(i)));
    }

    assertThat(
            assemble(
                false, pieces.stream().map(piece -> fragment(0, "id", call.name, piece)).toList()))
        .containsExactly(call);
  }

  @Property(seed = "5", tries = 500)
  void truncatedArgumentsAreNeverMadeWhole(@ForAll("calls") List<Call> calls, @ForAll long seed) {
    var random = new Random(seed);
    String whole = calls.getFirst().arguments;
    String cut = whole.substring(0, random.nextInt(1, whole.length()));

    assertThat(
            assemble(
                true,
                pieces(cut, random).stream()
                    .map(piece -> fragment(0, "id", "todo", piece))
                    .toList()))
        .containsExactly(new Call("todo", cut));
  }

  @Example
  void blankArgumentsAreACallUnlessTheTokenLimitCausedThem() {
    var fragments = List.of(fragment(0, "a", "todo", ""), fragment(0, "b", "read", ""));

    assertThat(assemble(false, fragments))
        .containsExactly(new Call("todo", ""), new Call("read", ""));
    assertThat(assemble(true, fragments)).containsExactly(new Call("todo", ""));
  }

  @Example
  void aNameMayComeInPiecesOrLateOrInANamespace() {
    var wanted = List.of(new Call("read_file", "{}"));

    assertThat(
            assemble(false, List.of(fragment(0, "a", "read", ""), fragment(0, "", "_file", "{}"))))
        .isEqualTo(wanted);
    assertThat(
            assemble(
                false, List.of(fragment(0, "a", "rea", ""), fragment(0, "", "read_file", "{}"))))
        .isEqualTo(wanted);
    assertThat(
            assemble(false, List.of(fragment(0, "a", "", "{}"), fragment(0, "", "read_file", ""))))
        .isEqualTo(wanted);
    assertThat(assemble(false, List.of(fragment(0, "a", "functions.read_file", "\"{}\""))))
        .isEqualTo(wanted);
  }

  @Example
  void identicalCallsAreTwoOnlyIfTheirLabelsSaySo() {
    Fragment first = fragment(0, "a", "read", "{\"n\":1}");

    assertThat(assemble(false, List.of(first, fragment(0, "b", "read", "{\"n\":1}")))).hasSize(2);
    assertThat(assemble(false, List.of(first, fragment(1, "a", "read", "{\"n\":1}")))).hasSize(1);
  }

  @Example
  void aReplyWithEndlessCallsIsRefused() {
    var fragments =
        IntStream.rangeClosed(0, 1_000).mapToObj(n -> fragment(n, "", "todo", "{}")).toList();

    assertThatThrownBy(() -> assemble(false, fragments)).isInstanceOf(ProviderFailure.class);
  }

  @Provide
  Arbitrary<List<Call>> calls() {
    var text =
        Arbitraries.of("a", " ", "{", "}", "}{", "\"", "\\", "語", "😀")
            .list()
            .ofMaxSize(6)
            .map(pieces -> String.join("", pieces));
    var value =
        Arbitraries.<Object>oneOf(
            text, text.map(inner -> Map.of("v", inner)), Arbitraries.just(Map.of()));
    var arguments = value.map(inner -> Json.MAPPER.valueToTree(Map.of("v", inner)).toString());
    return Combinators.combine(Arbitraries.of("read_file", "read", "todo"), arguments)
        .as(Call::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(4)
        .uniqueElements();
  }

  private static List<String> pieces(String text, Random random) {
    var pieces = new ArrayList<String>();
    int longest = random.nextBoolean() ? 5 : 40;
    for (int start = 0, end; start < text.length(); start = end) {
      end = Math.min(text.length(), start + random.nextInt(longest));
      pieces.add(text.substring(start, end));
    }
    return pieces;
  }

  private static Fragment fragment(int index, String id, String name, String arguments) {
    return new Fragment(index, id, name, arguments, Optional.empty());
  }

  private static List<Call> assemble(boolean truncated, List<Fragment> fragments) {
    var assembler = new CallAssembler(TOOLS);
    fragments.forEach(assembler::add);
    return assembler.end(truncated).stream()
        .map(call -> new Call(call.getName(), call.getArguments()))
        .toList();
  }
}
