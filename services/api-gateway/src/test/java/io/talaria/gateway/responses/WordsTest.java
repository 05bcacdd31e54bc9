package io.talaria.gateway.responses;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class WordsTest {
  @Property(tries = 200, seed = "1")
  void piecesAreTheSameHoweverTheTextArrivesAndSplitNoCharacter(
      @ForAll("fragments") List<String> fragments) {
    String text = String.join("", fragments);

    List<String> pieces = cut(fragments);

    assertThat(pieces).isEqualTo(cut(List.of(text)));
    assertThat(String.join("", pieces)).isEqualTo(text);
    assertThat(pieces)
        .allMatch(piece -> piece.length() <= Words.MAX_CHARS + 1)
        .noneMatch(piece -> Character.isLowSurrogate(piece.charAt(0)));
  }

  @Provide
  Arbitrary<List<String>> fragments() {
    return Arbitraries.of("a", "word", " ", "\n\n", "😀", "語語語語語語語", "x y").list().ofMaxSize(80);
  }

  private static List<String> cut(List<String> fragments) {
    var words = new Words();
    var pieces = new ArrayList<String>();
    fragments.forEach(fragment -> pieces.addAll(words.add(fragment)));
    pieces.addAll(words.flush());
    return pieces;
  }
}
