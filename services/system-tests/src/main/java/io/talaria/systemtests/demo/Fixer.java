package io.talaria.systemtests.demo;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.systemtests.model.ModelRequest;
import io.talaria.systemtests.model.Reply;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The scripted model's rules. It knows one bug, bash reading "08" as octal, and takes the file, the
 * line and the verdict from what the tools return.
 */
final class Fixer {
  private static final Pattern OCTAL_ERROR =
      Pattern.compile("(\\S+): line (\\d+): (\\d+): value too great for base");
  private static final Pattern OPERAND = Pattern.compile("\\b(hours|minutes)\\b");

  private final String project;
  private final Duration pausePerWord;
  private volatile boolean sawTestPass;

  Fixer(String project, Duration pausePerWord) {
    this.project = project;
    this.pausePerWord = pausePerWord;
  }

  Reply reply(ModelRequest request) {
    List<JsonNode> results = request.toolResults();
    if (results.isEmpty()) {
      return runTest("I'll run the test first.");
    }
    JsonNode last = results.getLast();
    Matcher error = OCTAL_ERROR.matcher(results.getFirst().path("output").asText());
    if (last.hasNonNull("error") || !error.find()) {
      return say("My script has no rule for this result:\n" + quote(last.toString()));
    }
    String file = project + "/" + error.group(1);
    return switch (results.size()) {
      case 1 ->
          say("It fails:\n%s\nI'll look at line %s.".formatted(outputOf(last), error.group(2)))
              .thenCall("read_file", Map.of("path", file));
      case 2 -> patch(file, lineOf(last, error.group(2)), error.group(3));
      case 3 -> runTest("Patched:\n%s\nNow the test again.".formatted(changesOf(last)));
      default -> verdict(last);
    };
  }

  boolean sawTestPass() {
    return sawTestPass;
  }

  private Reply runTest(String words) {
    return say(words).thenCall("terminal", Map.of("command", "bash test.sh", "workdir", project));
  }

  private Reply patch(String file, String line, String number) {
    String fixed = OPERAND.matcher(line).replaceAll("10#\\$$1");
    return say("Bash takes %s for octal, because of its leading zero. 10# forces base ten."
            .formatted(number))
        .thenCall("patch", Map.of("path", file, "old_string", line, "new_string", fixed));
  }

  private Reply verdict(JsonNode testRun) {
    sawTestPass = testRun.path("exit_code").asInt(-1) == 0;
    return say((sawTestPass ? "Fixed:\n" : "The test still fails:\n") + outputOf(testRun));
  }

  private Reply say(String words) {
    Reply reply = Reply.empty();
    for (String word : words.split("(?<=\\S )", -1)) {
      reply = reply.thenText(word).thenPause(pausePerWord);
    }
    return reply;
  }

  private static String lineOf(JsonNode read, String number) {
    return read.path("content")
        .asText()
        .lines()
        .map(String::strip)
        .filter(line -> line.startsWith(number + "|"))
        .map(line -> line.substring(number.length() + 1).strip())
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("read_file gave no line " + number));
  }

  private static String changesOf(JsonNode patch) {
    return quote(
        patch
            .path("diff")
            .asText()
            .lines()
            .filter(line -> line.matches("[-+] .*"))
            .collect(joining("\n")));
  }

  private static String outputOf(JsonNode command) {
    return quote(command.path("output").asText());
  }

  private static String quote(String text) {
    return text.strip().indent(4).stripTrailing();
  }
}
