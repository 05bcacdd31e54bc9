package io.talaria.systemtests.tools;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.systemtests.Product;
import java.nio.charset.Charset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EditFileTest {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  private final Desk desk = new Desk(Product.shared());

  @Test
  void namesAndContentsStayTextWhateverTheyHold() {
    String path = "-new dir/it's $(touch oops) 日本.txt";
    String content = "$HOME `id` \\n \0 😀\nEOF\n";

    JsonNode written = desk.use("write_file", "path", path, "content", content);

    assertThat(written.path("dirs_created").asBoolean()).isTrue();
    assertThat(written.path("bytes_written").asInt()).isEqualTo(desk.bytes(path).length);
    assertThat(desk.text(path)).isEqualTo(content);
    assertThat(desk.shell("find . -type f | wc -l")).isEqualTo("1");
  }

  @Test
  void aRewrittenFileKeepsOneMarkAndItsLineEnds() {
    desk.save("a.cs", "\uFEFFone\r\ntwo\r\n");

    assertThat(replace("a.cs", "one\ntwo", "jobs\\run.bat\ntwo").path("success").asBoolean())
        .isTrue();
    assertThat(desk.text("a.cs")).isEqualTo("\uFEFFjobs\\run.bat\r\ntwo\r\n");

    JsonNode written = desk.use("write_file", "path", "a.cs", "content", "\uFEFFone\ntwo\nthree\n");
    assertThat(desk.text("a.cs")).isEqualTo("\uFEFFone\r\ntwo\r\nthree\r\n");
    assertThat(written.path("warning").asText()).contains("crlf");
  }

  @Test
  void anEditIsWrittenInTheFilesEncoding() {
    desk.save("wide.txt", "名前 = 1\n".getBytes(UTF_16));
    desk.save("old.txt", "café = 1\n".getBytes(WESTERN));

    replace("wide.txt", "1", "二");
    replace("old.txt", "café = 1", "café = 2 €");

    assertThat(desk.bytes("wide.txt")).isEqualTo("名前 = 二\n".getBytes(UTF_16));
    assertThat(desk.bytes("old.txt")).isEqualTo("café = 2 €\n".getBytes(WESTERN));
  }

  @Test
  void aCharacterThatALegacyEncodingLacksIsNeverDropped() {
    desk.save("old.txt", "café\r\n".getBytes(WESTERN));

    assertThat(replace("old.txt", "caf", "→").path("error").asText()).contains("U+2192");
    assertThat(
            desk.use("write_file", "path", "old.txt", "content", "é →\n").path("warning").asText())
        .contains("now in UTF-8");
    assertThat(desk.text("old.txt")).isEqualTo("é →\r\n");
  }

  @Test
  void aWriteKeepsPermissionsAndLinks() {
    desk.shell("echo old >run; chmod 750 run; ln -s run link; echo kept >locked; chmod 444 locked");

    desk.use("write_file", "path", "link", "content", "");

    assertThat(desk.shell("stat -c '%a %s' run; readlink link")).isEqualTo("750 0\nrun");
    assertThat(desk.use("write_file", "path", "locked", "content", "x").path("error").asText())
        .contains("read-only");
    assertThat(desk.text("locked")).isEqualTo("kept\n");
  }

  @Test
  void aReaderThatHasTheFileOpenNeverSeesAHalfWrittenOne() {
    desk.save("a.txt", "old");
    String before = desk.shell("stat -c %i a.txt");

    desk.use("write_file", "path", "a.txt", "content", "x".repeat(3_000_000));

    assertThat(desk.shell("stat -c %i a.txt")).isNotEqualTo(before);
    assertThat(desk.shell("wc -c <a.txt; ls -A")).isEqualTo("3000000\na.txt");
  }

  @Test
  void anArgumentThatWouldChangeAWritesMeaningIsNotIgnored() {
    desk.save("log.txt", "kept");

    assertThat(
            desk.use("write_file", "path", "log.txt", "content", "x", "append", true)
                .path("error")
                .asText())
        .contains("append");
    assertThat(desk.use("write_file", "path", "log.txt").path("error").asText())
        .contains("content");
    assertThat(desk.use("patch", "path", "log.txt", "old_string", "kept").path("error").asText())
        .contains("new_string");
    assertThat(desk.text("log.txt")).isEqualTo("kept");
  }

  @Test
  void aFileThatDoesNotParseIsWrittenAndReported() {
    for (String path : List.of("a.json", "a.sh", "a.py")) {
      JsonNode written = desk.use("write_file", "path", path, "content", "if (\n");

      assertThat(written.path("lint").path("status").asText()).as(path).isEqualTo("error");
      assertThat(desk.text(path)).isEqualTo("if (\n");
      assertThat(
              desk.use("write_file", "path", path, "content", "[1]\n")
                  .path("lint")
                  .path("status")
                  .asText())
          .isEqualTo("ok");
    }
  }

  @Test
  void onePatchUpdatesMovesAddsAndDeletes() {
    desk.shell(
        "printf 'a\\r\\nb\\r\\n' >one; echo x >tool; chmod 755 tool; echo y >gone; ln -s one link");

    JsonNode patched =
        patch(
            """
            *** Update File: one
             a
            -b
            +c
            *** Update File: ./one
            -a
            +A
            *** Update File: tool
            *** Move to: bin/tool
            -x
            +z
            *** Add File: docs/new.md
            +hello
            *** Delete File: gone
            *** Delete File: link
            """);

    assertThat(patched.path("files_modified")).map(JsonNode::asText).containsExactly("one");
    assertThat(patched.path("files_created"))
        .map(JsonNode::asText)
        .containsExactly("bin/tool", "docs/new.md");
    assertThat(patched.path("files_deleted"))
        .map(JsonNode::asText)
        .containsExactly("tool", "gone", "link");
    assertThat(patched.path("diff").asText()).contains("-b\n+c");
    assertThat(desk.shell("cat one bin/tool docs/new.md; stat -c %a bin/tool; ls -A"))
        .isEqualTo("A\r\nc\r\nz\nhello\n755\nbin\ndocs\none");
  }

  @Test
  void aPatchThatFailsAnywhereChangesNothing() {
    desk.shell("echo a >one; echo b >two; echo c >locked; chmod 444 locked");

    for (String rest :
        List.of(
            "*** Update File: two\n-missing\n",
            "*** Update File: locked\n-c\n",
            "*** Add File: two\n+b2\n",
            "*** Move File: one -> two\n",
            "*** Delete File: three\n")) {
      assertThat(patch("*** Update File: one\n-a\n+A\n" + rest).has("error")).as(rest).isTrue();
      assertThat(desk.shell("cat one two locked; ls -A")).isEqualTo("a\nb\nc\nlocked\none\ntwo");
    }
  }

  @Test
  void editsOfOneFileByOverlappingRunsAreAllKept() {
    desk.save("shared.txt", "a0 a1 a2 a3 a4 a5");

    IntStream.range(0, 6)
        .mapToObj(
            i ->
                CompletableFuture.runAsync(
                    () -> replace("shared.txt", "a" + i, "b" + i), Thread::startVirtualThread))
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(desk.text("shared.txt")).isEqualTo("b0 b1 b2 b3 b4 b5");
  }

  private JsonNode replace(String path, String old, String now) {
    return desk.use("patch", "path", path, "old_string", old, "new_string", now);
  }

  private JsonNode patch(String body) {
    return desk.use(
        "patch", "mode", "patch", "patch", "*** Begin Patch\n" + body + "*** End Patch");
  }
}
