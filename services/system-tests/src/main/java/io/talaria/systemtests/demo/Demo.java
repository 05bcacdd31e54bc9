package io.talaria.systemtests.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.talaria.systemtests.EventStream;
import io.talaria.systemtests.Product;
import io.talaria.systemtests.model.Reply;
import io.talaria.systemtests.model.Script;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Puts a broken project in the workspace, asks for a fix, and shows the turn as it streams. */
public final class Demo {
  private static final String BANNER =
      """
      The model in this demo is SCRIPTED: a few rules in Java, with no key and no language model.
      The rest is real: the API, the agent loop, Postgres, Kafka, Redis, the tools and the sandbox.
      """;

  private final Product product;
  private final PrintStream out;
  private final Duration pausePerWord;

  Demo(Product product, PrintStream out, Duration pausePerWord) {
    this.product = product;
    this.out = out;
    this.pausePerWord = pausePerWord;
  }

  public static void main(String[] arguments) {
    var out = new PrintStream(System.out, true, UTF_8);
    out.println(BANNER);
    boolean fixed;
    try (Product product = Product.configure().start()) {
      fixed = new Demo(product, out, Duration.ofMillis(35)).run("timesheet", project());
    }
    out.println(fixed ? "The test passes now." : "The demo FAILED: the test does not pass.");
    out.println("Talaria has stopped and its temporary home is gone. For a real model: make run");
    System.exit(fixed ? 0 : 1);
  }

  /** The project's files, by name. */
  static Map<String, String> project() {
    var files = new TreeMap<String, String>();
    for (String name : List.of("test.sh", "total.sh", "week.txt")) {
      try (var file = Demo.class.getResourceAsStream("/demo/" + name)) {
        files.put(name, new String(file.readAllBytes(), UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return files;
  }

  /** Returns whether the turn completed, and the project's test passed in the sandbox. */
  boolean run(String directory, Map<String, String> files) {
    String path = "/workspace/" + directory;
    upload(path, files);
    var fixer = new Fixer(path, pausePerWord);
    Script script = product.model().script(fixer::reply);
    String prompt = "The test in %s/ fails. Find out why and fix it.".formatted(directory);
    out.printf("%nYou: %s%n%nAgent (scripted model):%n", prompt);

    var body = Product.chat(script.prompt(prompt));
    body.put("stream", true);
    var screen = new Screen(out);
    try (EventStream stream = product.stream("/v1/chat/completions", body)) {
      stream.forEach(screen::show);
      if (stream.status() != 200) {
        out.print(stream.raw());
      }
    }
    out.printf("%n%n");
    return screen.sawCompletion() && fixer.sawTestPass();
  }

  // The workspace is the sandbox's own, so the files go in through a turn that is not shown.
  private void upload(String path, Map<String, String> files) {
    Reply writes = Reply.empty();
    for (var file : files.entrySet()) {
      writes =
          writes.thenCall(
              "write_file", Map.of("path", path + "/" + file.getKey(), "content", file.getValue()));
    }
    Script script = product.model().script(writes, Reply.text("Saved."));
    product
        .api()
        .body(Product.chat(script.prompt("Save these files.")))
        .post("/v1/chat/completions")
        .then()
        .statusCode(200);
    for (var result : script.lastRequest().toolResults()) {
      if (result.hasNonNull("error")) {
        throw new IllegalStateException("The project could not be saved: " + result);
      }
    }
  }
}
