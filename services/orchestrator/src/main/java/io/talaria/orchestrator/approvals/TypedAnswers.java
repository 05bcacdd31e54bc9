package io.talaria.orchestrator.approvals;

import io.talaria.orchestrator.history.Messages;
import io.talaria.proto.Answer;
import io.talaria.proto.Answer.Choice;
import io.talaria.proto.Message;
import io.talaria.proto.Question;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Reads a user's next message as the answer to a question. */
public final class TypedAnswers {
  private static final int MAX_CHOICE_CHARS = 40;

  private TypedAnswers() {}

  /** Only a plain yes approves. Anything else denies, and then reaches the model as a message. */
  public static Answer read(Question question, List<Message> input) {
    Optional<String> text = Messages.soleText(input);
    var answer = Answer.newBuilder().setQuestionId(question.getId());
    if (question.getKind() == Question.Kind.CLARIFICATION) {
      return answer.setText(text.orElse("")).setReplacesInput(text.isPresent()).build();
    }
    Optional<Choice> choice = text.flatMap(TypedAnswers::choice);
    boolean late = System.currentTimeMillis() > question.getExpiresAtMillis();
    return answer
        .setChoice(late ? Choice.TIMED_OUT : choice.orElse(Choice.DENY))
        .setReplacesInput(choice.isPresent())
        .build();
  }

  private static Optional<Choice> choice(String text) {
    if (text.length() > MAX_CHOICE_CHARS) {
      return Optional.empty();
    }
    String words = text.toLowerCase(Locale.ROOT).replaceAll("[/*`\"'.!,\\s]+", " ").strip();
    return Optional.ofNullable(
        switch (words.replaceFirst("^(yes|approve|allow) ", "")) {
          case "yes", "y", "ok", "okay", "once", "approve", "approved", "allow" -> Choice.ONCE;
          case "session" -> Choice.SESSION;
          case "always" -> Choice.ALWAYS;
          case "no", "n", "deny", "denied", "cancel" -> Choice.DENY;
          default -> null;
        });
  }
}
