package io.talaria.orchestrator.approvals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.talaria.orchestrator.history.Messages;
import io.talaria.orchestrator.prompts.Texts;
import io.talaria.proto.Answer;
import io.talaria.proto.Question;
import io.talaria.proto.ToolCall;
import io.talaria.proto.ToolSpec;
import io.talaria.proto.Toolset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** A call to the clarify tool, which the user answers instead of the tool executor. */
public final class Clarify {
  static final String NAME = "clarify";
  static final String USAGE =
      "The call was not run. It needs a question of at most 4,000 characters, with at most 4 short"
          + " choices, or at most 5 such questions.";
  public static final Toolset TOOLSET =
      Toolset.newBuilder()
          .setName(NAME)
          .setLabel("Clarifying questions")
          .setDescription("Ask the user a question and wait for the answer.")
          .addTools(
              ToolSpec.newBuilder()
                  .setName(NAME)
                  .setDescription(Texts.prompt("clarify"))
                  .setParameters(Texts.resource("prompts/clarify-parameters.json")))
          .build();

  private record Item(String question, List<String> choices, boolean several) {
    static Item of(JsonNode item) {
      return new Item(
          item.isTextual() ? item.asText() : item.path("question").asText(""),
          item.path("choices").valueStream().map(JsonNode::asText).toList(),
          item.path("multi_select").asBoolean());
    }

    boolean isValid() {
      return !question.isBlank()
          && question.length() <= 4_000
          && choices.size() <= 4
          && choices.stream().allMatch(choice -> !choice.isBlank() && choice.length() <= 500);
    }

    String text() {
      var text = new StringJoiner("\n").add(question);
      for (int i = 0; i < choices.size(); i++) {
        text.add("%s%d. %s".formatted(i == 0 ? "\n" : "", i + 1, choices.get(i)));
      }
      return text.toString();
    }

    /** Turns numbers into the choices that they stand for. */
    String resolve(String answer) {
      String number = "[1-" + Math.max(1, choices.size()) + "]";
      if (choices.isEmpty() || !answer.matches(number + "([, ]+" + number + "){0,3}")) {
        return answer;
      }
      return Arrays.stream(answer.split("[, ]+"))
          .map(digit -> choices.get(Integer.parseInt(digit) - 1))
          .collect(Collectors.joining(", "));
    }
  }

  private final List<Item> items;

  private Clarify(List<Item> items) {
    this.items = items;
  }

  /** Empty if the arguments do not fit. */
  static Optional<Clarify> of(ToolCall call) {
    JsonNode arguments = Messages.arguments(call);
    List<Item> items =
        arguments.path("questions").isEmpty()
            ? List.of(Item.of(arguments))
            : arguments.get("questions").valueStream().map(Item::of).toList();
    return items.size() <= 5 && items.stream().allMatch(Item::isValid)
        ? Optional.of(new Clarify(items))
        : Optional.empty();
  }

  Question.Builder question() {
    String text = items.stream().map(Item::text).collect(Collectors.joining("\n\n"));
    var question = Question.newBuilder().setKind(Question.Kind.CLARIFICATION).setText(text);
    Item only = items.getFirst();
    if (items.size() == 1 && !only.choices.isEmpty()) {
      String how = only.several ? "one or more numbers" : "a number";
      question
          .addAllChoices(only.choices)
          .setText("%s\n\nReply with %s, or in your own words.".formatted(text, how));
    }
    return question;
  }

  String result(Answer answer) {
    var result = JsonNodeFactory.instance.objectNode();
    var responses = result.putArray("responses");
    String said = answer.getText().strip();
    for (Item item : items) {
      var response = responses.addObject().put("question", item.question);
      item.choices.forEach(response.putArray("choices_offered")::add);
      response.put("user_response", items.size() == 1 ? item.resolve(said) : said);
    }
    return result.put("timed_out", answer.getChoice() == Answer.Choice.TIMED_OUT).toString();
  }
}
