package io.talaria.tools.edits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.talaria.tools.ToolFailure;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class V4aPatchTest {
  private static final String TWINS =
      """
      class A:
          def run():
              pass
      class B:
          def run():
              pass
      """;

  /** Lines of a patch. Their texts look like the format's own markers. */
  @Provide
  Arbitrary<List<String>> changes() {
    return Arbitraries.of(" ", " ", "-", "+")
        .flatMap(
            sign ->
                Arbitraries.of("x", "  x", "@@", "*** End Patch", "+", "-", "\\n", "語")
                    .map(text -> sign + text))
        .list()
        .ofMaxSize(25);
  }

  @Property(seed = "1", tries = 1_000)
  void aPatchTurnsTheOldTextIntoTheNew(
      @ForAll("changes") List<String> changes, @ForAll boolean lastLf, @ForAll boolean crlf) {
    Assume.that(changes.stream().anyMatch(line -> !line.startsWith(" ")));
    var old = new ArrayList<>(List.of("top"));
    var now = new ArrayList<>(List.of("top"));
    var hunks = new StringBuilder("@@\n top\n");
    boolean changed = false;
    for (int i = 0; i < changes.size(); i++) {
      char sign = changes.get(i).charAt(0);
      String text = changes.get(i).substring(1) + i;
      if (sign != '+') {
        old.add(text);
      }
      if (sign != '-') {
        now.add(text);
      }
      hunks.append(sign == ' ' && changed ? "@@\n" : "").append(sign).append(text).append('\n');
      changed = sign != ' ';
    }
    String end = lastLf ? "\n" : "";
    String body = crlf ? hunks.toString().replace("\n", "\r\n") : hunks.toString();

    assertThat(patched(String.join("\n", old) + end, body)).isEqualTo(String.join("\n", now) + end);
  }

  @Provide
  Arbitrary<String> jumbles() {
    return Arbitraries.of(
            "*** Begin Patch",
            "*** End Patch",
            "*** Update File: a",
            "*** Add File: b",
            "*** Delete File: c",
            "*** Move to: d",
            "*** Move File: a -> e",
            "*** Add File:",
            "*** End of File",
            "@@",
            "@@ x",
            "",
            " x",
            "-x",
            "+y",
            " y",
            "-y",
            "z")
        .list()
        .ofMaxSize(8)
        .map(lines -> "*** Update File: a\n" + String.join("\n", lines));
  }

  @Property(seed = "1", tries = 3_000)
  void aJumbledPatchAppliesOrIsRefusedWithAReason(@ForAll("jumbles") String patch) {
    try {
      for (Operation operation : PatchParser.parse(patch)) {
        if (operation instanceof Operation.Update update) {
          assertThat(Differences.applied("x\ny\n", Hunks.in("x\ny\n", update.hunks())))
              .matches("([xy]\n)*");
        }
      }
    } catch (ToolFailure refusal) {
      assertThat(refusal).hasMessageFindingMatch("patch is wrong at|hunk");
    }
  }

  @Test
  void everyKindOfOperationIsRead() {
    assertThat(
            PatchParser.parse(
                """
                *** Begin Patch
                *** Add File: new dir/a.txt
                +one

                +two

                *** Delete File: b.txt
                *** Move File: c.txt -> d.txt
                *** Update File: e.txt
                *** Move to: f.txt
                *** End Patch
                """))
        .containsExactly(
            new Operation.Add("new dir/a.txt", "one\n\ntwo\n"),
            new Operation.Delete("b.txt"),
            new Operation.Update("c.txt", "d.txt", List.of()),
            new Operation.Update("e.txt", "f.txt", List.of()));
  }

  @Test
  void anchorsChooseAmongPlacesThatLookAlike() {
    String expected = TWINS.substring(0, TWINS.lastIndexOf("pass")) + "go()\n";

    assertThat(
            List.of(
                "@@ class B:\n",
                "@@ class B @@\n",
                "@@ class B:\n@@ def run():\n",
                "@@ -6,1 +6,1 @@ class B:\n"))
        .allSatisfy(
            header ->
                assertThat(patched(TWINS, header + "-        pass\n+        go()\n"))
                    .isEqualTo(expected));
  }

  @Test
  void aHunkThatFitsTwoPlacesIsRefusedUnlessItEndsTheFile() {
    assertThatThrownBy(() -> patched(TWINS, "-        pass\n")).hasMessageContaining("lines 3, 6");
    assertThat(patched("x\ny\nx\n", "-x\n*** End of File\n")).isEqualTo("x\ny\n");
  }

  @Test
  void linesWithoutContextGoAfterTheirAnchorOrAtTheEnd() {
    assertThat(patched("a\nb", "@@ a\n+1\n@@\n+2\n")).isEqualTo("a\n1\nb\n2");
    assertThat(patched("", "+1\n")).isEqualTo("1\n");
    assertThatThrownBy(() -> patched("a\n", "@@ b\n+1\n")).hasMessageContaining("not found");
  }

  @Test
  void hunksMayBeOutOfOrderButMayNotChangeOneLineTwice() {
    assertThat(patched("a\nb\n", "@@\n-b\n+B\n@@\n-a\n+A\n")).isEqualTo("A\nB\n");
    assertThatThrownBy(() -> patched("ab\n", "@@\n-ab\n+Ab\n@@\n-ab\n+aB\n"))
        .hasMessageContaining("line 1");
  }

  @Test
  void aPatchThatWasCutOffOrHasAStrayLineIsRefused() {
    assertThatThrownBy(() -> PatchParser.parse("*** Begin Patch\n*** Update File: a\n-x\n"))
        .hasMessageContaining("cut off");
    assertThatThrownBy(() -> patched("x\n", "-x\ny\n")).hasMessageContaining("line 4 (`y`)");
  }

  private static String patched(String text, String hunks) {
    var update =
        (Operation.Update)
            PatchParser.parse("*** Begin Patch\n*** Update File: f\n" + hunks + "*** End Patch")
                .getFirst();
    return Differences.applied(text, Hunks.in(text, update.hunks()));
  }
}
