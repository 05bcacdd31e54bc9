package io.talaria.orchestrator.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.base.CharMatcher;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import io.talaria.proto.Message;
import io.talaria.proto.Outcome;
import io.talaria.proto.Part;
import io.talaria.proto.RunSpec;
import io.talaria.proto.Step;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Digests of a conversation as a stateless client sees it. A run stores the digest of what its
 * client will send back next time, by which that request finds the run.
 */
public final class Transcripts {
  private static final Pattern REASONING =
      Pattern.compile(
          "(?s)(<think>|<details type=\"reasoning\").*?(?<end></think>|</details>|\\z)");

  private Transcripts() {}

  public static ByteString digest(ByteString before, List<Message> messages) {
    ByteString digest = before;
    for (Message message : messages) {
      Hasher hasher =
          Hashing.sha256()
              .newHasher()
              .putBytes(digest.toByteArray())
              .putInt(message.getRoleValue());
      String text = Messages.text(message);
      // Frontends trim and re-space what the assistant said.
      put(
          hasher,
          message.getRole() == Message.Role.ASSISTANT
              ? CharMatcher.whitespace().removeFrom(withoutReasoning(text))
              : text.strip());
      for (Part part : message.getPartsList()) {
        switch (part.getKindCase()) {
          case IMAGE -> put(hasher, part.getImage().getUrl());
          case TOOL_CALL -> put(hasher, part.getToolCall().getId());
          case TOOL_RESULT -> put(hasher, part.getToolResult().getContent());
          default -> {}
        }
      }
      digest = ByteString.copyFrom(hasher.hash().asBytes());
    }
    return digest;
  }

  /** Adds a run's answer to the digest of its request. An empty digest stays empty. */
  public static ByteString withAnswer(
      ByteString request, RunSpec spec, List<Step> steps, Outcome outcome) {
    if (request.isEmpty()) {
      return request;
    }
    String text =
        spec.getShowsInterimText()
            ? steps.stream().map(Outcomes::shownText).collect(joining())
            : outcome.getText();
    var answer = Messages.of(Message.Role.ASSISTANT, text).toBuilder();
    outcome.getClientCallsList().forEach(call -> answer.addPartsBuilder().setToolCall(call));
    return digest(request, List.of(answer.build()));
  }

  /** Some frontends send the reasoning back inside the text. A block left open is kept. */
  private static String withoutReasoning(String text) {
    return REASONING.matcher(text).replaceAll(block -> block.group("end").isEmpty() ? "$0" : "");
  }

  private static void put(Hasher hasher, String text) {
    hasher.putInt(text.length()).putString(text, UTF_8);
  }
}
