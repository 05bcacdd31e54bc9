package io.talaria.systemtests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.proto.ContextFile;
import io.talaria.proto.ReadContextFilesRequest;
import io.talaria.systemtests.Product;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReadFileTest {
  private final Desk desk = new Desk(Product.shared());

  @Test
  void aFileReadsTheSameHoweverItWasSaved() {
    String text = "Größe\nzweite Zeile\n";
    for (byte[] saved :
        List.of(
            text.getBytes(StandardCharsets.UTF_8),
            ("\uFEFF" + text.replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_8),
            text.replace("\n", "\r").getBytes(StandardCharsets.UTF_16),
            text.strip().getBytes(StandardCharsets.UTF_16LE),
            text.getBytes(Charset.forName("windows-1252")))) {
      desk.save("a.txt", saved);

      JsonNode read = desk.use("read_file", "path", "a.txt");

      assertThat(read.path("content").asText()).isEqualTo("1|Größe\n2|zweite Zeile");
      assertThat(read.path("total_lines").asInt()).isEqualTo(2);
      assertThat(read.path("file_size").asInt()).isEqualTo(saved.length);
      assertThat(read.get("is_binary").asBoolean()).isFalse();
    }
  }

  @Test
  void followingNextOffsetShowsEveryLineOnce() {
    List<String> lines =
        IntStream.rangeClosed(1, 900).mapToObj(i -> i + "|" + "\"語".repeat(100)).toList();
    desk.save("long.txt", ("\"語".repeat(100) + "\n").repeat(900));

    var seen = new ArrayList<String>();
    for (int offset = 1; offset > 0; ) {
      JsonNode page = desk.use("read_file", "path", "long.txt", "offset", offset);
      seen.addAll(page.path("content").asText().lines().toList());
      offset = page.path("next_offset").asInt();
      assertThat(page.get("truncated").asBoolean()).isEqualTo(offset > 0);
    }

    assertThat(seen).isEqualTo(lines);
  }

  @Test
  void theEndOfALargeFileCanBeRead() {
    desk.shell("{ seq 1000000; printf 'é'; } >big.log; iconv -f UTF-8 -t UTF-16 big.log >wide.log");

    for (String path : List.of("big.log", "wide.log")) {
      JsonNode page = desk.use("read_file", "path", path, "offset", 1_000_000);

      assertThat(page.path("content").asText()).isEqualTo("1000000|1000000\n1000001|é");
      assertThat(page.path("total_lines").asInt()).isEqualTo(1_000_001);
    }
  }

  @Test
  void aVeryLongLineIsCutAndSaidToBe() {
    desk.save("min.js", "x".repeat(5_000_000) + "\nend\n");

    JsonNode read = desk.use("read_file", "path", "min.js");

    assertThat(read.path("content").asText())
        .isEqualTo("1|" + "x".repeat(2_000) + "… [truncated]\n2|end");
    assertThat(read.path("truncated").asBoolean()).isTrue();
  }

  @Test
  void whatCannotBeReadIsNamedForWhatItIs() {
    desk.shell("mkdir src; touch src/config.yaml empty; mkfifo pipe; head -c 99 /dev/zero >a.bin");

    assertThat(desk.use("read_file", "path", "src").path("error").asText()).contains("directory");
    assertThat(desk.use("read_file", "path", "pipe").path("error").asText()).contains("pipe");
    assertThat(desk.use("read_file", "path", "a.bin").path("is_binary").asBoolean()).isTrue();
    assertThat(desk.use("read_file", "path", "empty").path("hint").asText()).contains("empty");
    assertThat(desk.use("read_file", "path", "src/config.yml").path("similar_files"))
        .map(JsonNode::asText)
        .containsExactly("src/config.yaml");
  }

  @Test
  void aRelativePathStartsWhereTheTerminalIs() {
    desk.save("project/a.txt", "inner");
    desk.save("a.txt", "outer");

    desk.use("terminal", "command", "cd project");

    assertThat(desk.use("read_file", "path", "a.txt").path("content").asText())
        .isEqualTo("1|inner");
    assertThat(desk.use("read_file", "path", "/workspace/a.txt").path("content").asText())
        .isEqualTo("1|outer");
  }

  @Test
  void theFirstKindOfContextFileWins() {
    assertThat(contextFiles()).isEmpty();
    desk.save(".cursorrules", "rules");
    desk.save(".cursor/rules/java.mdc", "more rules");
    assertThat(contextFiles()).map(ContextFile::getText).containsExactly("rules", "more rules");

    desk.save("AGENTS.md", "Sei höflich.\r\n".getBytes(StandardCharsets.UTF_16));
    assertThat(contextFiles())
        .containsExactly(
            ContextFile.newBuilder().setPath("AGENTS.md").setText("Sei höflich.\n").build());

    desk.save(".hermes.md", "first" + "x".repeat(100_000) + "last");
    assertThat(contextFiles().getFirst().getText())
        .hasSizeLessThanOrEqualTo(40_000)
        .startsWith("first")
        .endsWith("last");
  }

  @Test
  void aProjectsOwnInstructionsComeWithTheFirstFileReadInIt() {
    desk.save("repo/AGENTS.md", "Use tabs.");
    desk.save("repo/src/a.txt", "a");

    assertThat(
            desk.use("read_file", "path", "repo/src/a.txt")
                .path("context_files")
                .path("repo/AGENTS.md")
                .asText())
        .isEqualTo("Use tabs.");
    assertThat(desk.use("read_file", "path", "repo/src/a.txt").has("context_files")).isFalse();
  }

  private List<ContextFile> contextFiles() {
    return desk.tools()
        .readContextFiles(
            ReadContextFilesRequest.newBuilder()
                .setCaller(desk.caller)
                .setWorkspace(desk.workspace)
                .build())
        .getFilesList();
  }
}
