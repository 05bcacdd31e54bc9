package io.talaria.tools.edits;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.talaria.common.text.DecodedText;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class ReplacementTest {
  record Form(Charset charset, String mark, String lineEnd) {
    byte[] save(String text) {
      return (mark + text.replace("\n", lineEnd)).getBytes(charset);
    }
  }

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.of("a", "b", " ", "\n", "\n", "\\r", "$1", "語", "😀", "😁")
        .list()
        .ofMaxSize(14)
        .map(parts -> String.join("", parts));
  }

  @Provide
  Arbitrary<Form> forms() {
    return Arbitraries.of("\n", "\r\n", "\r")
        .flatMap(
            end ->
                Arbitraries.of(
                    new Form(UTF_8, "", end),
                    new Form(UTF_8, "\uFEFF", end),
                    new Form(Charset.forName("UTF-16LE"), "\uFEFF", end),
                    new Form(Charset.forName("UTF-32BE"), "\uFEFF", end)));
  }

  @Property(seed = "1", tries = 2_000)
  void replacingAllGivesWhatAPlainReplaceWouldInTheFilesOwnForm(
      @ForAll("texts") String around,
      @ForAll("texts") String old,
      @ForAll("texts") String now,
      @ForAll("forms") Form form) {
    Assume.that(!old.isEmpty() && !old.equals(now));
    String text = old + around + "\n" + old;
    var document = new Document(DecodedText.decode(form.save(text)));

    assertThat(document.edited(new Replacement(old, now, true).in(document.text())))
        .isEqualTo(form.save(text.replace(old, now)));
  }

  @Property(seed = "1", tries = 2_000)
  void aRewrittenFileHasTheNewTextInItsOldForm(
      @ForAll("texts") String head,
      @ForAll("texts") String tail,
      @ForAll("texts") String now,
      @ForAll("forms") Form form) {
    var document = new Document(DecodedText.decode(form.save(head + "\n" + tail)));

    assertThat(document.rewritten(now)).isEqualTo(form.save(now));
  }

  @Test
  void aWindowsPathIsWrittenLiterallyIntoACrlfFile() {
    assertThat(
            replace(
                "cd \\\r\ncall old.bat \r\nexit\r\n",
                "call old.bat\nexit",
                "call jobs\\run.bat\nexit\n"))
        .isEqualTo("cd \\\r\ncall jobs\\run.bat\r\nexit\r\n");
  }

  @Test
  void eachLineOfAFileWithMixedEndsKeepsItsOwn() {
    assertThat(replace("a\r\nb\nc\r\nd\n", "a\nb\nc\nd", "A\nb\nc\nD"))
        .isEqualTo("A\r\nb\nc\r\nD\n");
  }

  @Test
  void linesThatOnlyLocateTheEditKeepTheirSpacesAndQuotes() {
    assertThat(replace("say “hi”  \nx = 1\n", "say \"hi\"\nx = 1", "say \"hi\"\nx = 2"))
        .isEqualTo("say “hi”  \nx = 2\n");
    assertThat(replace("It’s 1 day.", "It's 1", "It's 2")).isEqualTo("It’s 2 day.");
  }

  @Test
  void anAccentMatchesHoweverItIsComposed() {
    assertThat(replace("un cafe\u0301 noir", "café", "thé")).isEqualTo("un thé noir");
  }

  @Test
  void newLinesAreIndentedAsTheFileIs() {
    String old = "if a:\n    b()";
    String now = "if a:\n    if c:\n        b()";

    assertThat(replace("def f():\n    if a:\n        b()\n", old, now))
        .isEqualTo("def f():\n    if a:\n        if c:\n            b()\n");
    assertThat(replace("def f():\n\tif a:\n\t\tb()\n", old, now))
        .isEqualTo("def f():\n\tif a:\n\t\tif c:\n\t\t\tb()\n");
  }

  @Test
  void indentationThatLeavesTheDepthUnclearIsRefused() {
    assertThatThrownBy(() -> replace("if a:\n    b()\n", "if a:\nb()", "if a:\nc()"))
        .hasMessageContaining("indent");
  }

  @Test
  void textThatIsMerelySimilarIsRefusedWithTheLineThatDiffers() {
    assertThatThrownBy(() -> replace("one\ntimeout = 30\n", "one\ntimeout = 31", "x"))
        .hasMessageContainingAll("not found", "line 2", "timeout = 30");
    assertThatThrownBy(() -> replace("a\nb\n", "a\\nb", "x")).hasMessageContaining("not found");
  }

  @Test
  void severalMatchesAreRefusedWithTheirLines() {
    assertThatThrownBy(() -> replace("x\ny\nx\n", "x", "z")).hasMessageContaining("lines 1, 3");
    assertThatThrownBy(() -> replace("aaa", "aa", "b")).hasMessageContaining("2 places");
  }

  @Test
  void aLargeFileInWhichEveryLineChangesIsRewritten() {
    var document = new Document(DecodedText.decode(numbered("old", "\r\n").getBytes(UTF_8)));

    assertThat(document.rewritten(numbered("new", "\n") + "more"))
        .isEqualTo((numbered("new", "\r\n") + "more").getBytes(UTF_8));
  }

  @Test
  void theDiffShowsTheChangeInItsContext() {
    String text = "1\n2\n3\n4\n5\n6\n";

    assertThat(Differences.unified("f", text, new Replacement("5", "five", false).in(text)).lines())
        .isEqualTo(
            List.of("--- f", "+++ f", "@@ -2,5 +2,5 @@", " 2", " 3", " 4", "-5", "+five", " 6"));
  }

  private static String numbered(String word, String lineEnd) {
    return IntStream.range(0, 50_000)
        .mapToObj(i -> word + i + lineEnd)
        .collect(Collectors.joining());
  }

  private static String replace(String file, String old, String now) {
    var document = new Document(DecodedText.decode(file.getBytes(UTF_8)));
    return new String(document.edited(new Replacement(old, now, false).in(document.text())), UTF_8);
  }
}
