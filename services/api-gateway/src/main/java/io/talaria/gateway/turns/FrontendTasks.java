package io.talaria.gateway.turns;

import io.talaria.gateway.http.Client;
import io.talaria.proto.Message;
import io.talaria.proto.Part;
import io.talaria.proto.StartRequest;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The requests that frontends make on their own, for titles, tags and suggestions. */
final class FrontendTasks {
  private static final String OPEN_WEBUI_TASK = "### Task:";
  private static final List<Pattern> OPENINGS =
      List.of(
          // Open WebUI. Its retrieval template opens alike, but carries a real question.
          Pattern.compile(
              "### Task:\\s+(Generate a concise.{0,40} title|Generate \\S+ broad tags"
                  + "|Suggest \\S+ relevant follow-up|You are an autocompletion system)"),
          Pattern.compile("Create a concise, \\S+ word (title|phrase) with an emoji"),
          // LibreChat.
          Pattern.compile("Analyze this conversation and provide:\\s+1\\. The detected language"),
          // NextChat.
          Pattern.compile("Please generate a four to five word title summarizing our conversation"),
          Pattern.compile(
              "Summarize the discussion briefly in 200 words or less to use as a prompt"));
  // A person may ask this too, but does not paste the conversation in below.
  private static final Pattern LIBRECHAT_TITLE =
      Pattern.compile(
          "(Please generate|Provide|Write) a concise.{0,40} title for (the|this) conversation.*\\R");

  private FrontendTasks() {}

  /** Makes such a request a plain model call, which leaves no trace in any session. */
  static void divert(StartRequest.Builder request, Client client) {
    if (!client.header("X-Talaria-Task").isEmpty() || isRecognised(request)) {
      request.clearSessionId().clearParentRunId().clearMatchTranscript();
      request.getSpecBuilder().setPlain(true).setEphemeral(true);
    }
  }

  private static boolean isRecognised(StartRequest.Builder request) {
    if (request.getDetach()
        || request.getInputCount() != 1
        || request.getInput(0).getRole() != Message.Role.USER) {
      return false;
    }
    String text =
        request.getInput(0).getPartsList().stream()
            .map(Part::getText)
            .collect(Collectors.joining())
            .strip();
    boolean quotesAChat =
        (text.startsWith(OPEN_WEBUI_TASK)
                && text.contains("<chat_history>")
                && !text.contains("<context>"))
            || LIBRECHAT_TITLE.matcher(text).lookingAt();
    return (quotesAChat && request.getTranscriptCount() == 0)
        || OPENINGS.stream().anyMatch(opening -> opening.matcher(text).lookingAt());
  }
}
