package io.talaria.systemtests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import io.talaria.proto.ListToolsetsRequest;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class FileToolsInChatTest {
  private final Product product = Product.shared();

  @Test
  void aModelWritesPatchesAndReadsAFileInOneReply() {
    String path = "notes-" + UUID.randomUUID() + ".txt";
    Script script =
        product
            .model()
            .script(
                Reply.call("write_file", Map.of("path", path, "content", "こんにちは 1\n"))
                    .thenCall("patch", Map.of("path", path, "old_string", "1", "new_string", "2"))
                    .thenCall("read_file", Map.of("path", path)),
                Reply.text("Done"));

    product
        .api()
        .body(Product.chat(script.prompt("Edit")))
        .post("/v1/chat/completions")
        .then()
        .statusCode(200);

    assertThat(script.request(0).toolNames())
        .contains("read_file", "write_file", "patch", "search_files", "todo");
    assertThat(script.request(1).lastToolResult().path("content").asText()).isEqualTo("1|こんにちは 2");
  }

  @Test
  void theToolsTakeLittleOfEachRequest() {
    var desk = new Desk(product);

    var toolsets =
        desk.tools()
            .listToolsets(ListToolsetsRequest.newBuilder().setCaller(desk.caller).build())
            .getToolsetsList();

    assertThat(toolsets.stream().flatMap(toolset -> toolset.getToolsList().stream()))
        .isNotEmpty()
        .allSatisfy(
            tool -> assertThat(tool.getSerializedSize()).as(tool.getName()).isLessThan(1_000));
  }
}
