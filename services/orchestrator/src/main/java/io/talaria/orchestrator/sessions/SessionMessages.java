package io.talaria.orchestrator.sessions;

import io.talaria.orchestrator.history.History;
import io.talaria.orchestrator.history.Messages;
import io.talaria.orchestrator.runs.RunReader;
import io.talaria.proto.ListMessagesRequest;
import io.talaria.proto.Message;
import io.talaria.proto.MessagePage;
import io.talaria.proto.ModelReply;
import io.talaria.proto.SessionMessage;
import io.talaria.proto.Step;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A session's history, as its user would read it. */
@Singleton
public final class SessionMessages {
  private static final int MAX_PAGE = 500;
  private static final int MAX_PAGE_BYTES = 64 << 20;

  private final SessionReader sessions;
  private final RunReader runs;

  SessionMessages(SessionReader sessions, RunReader runs) {
    this.sessions = sessions;
    this.runs = runs;
  }

  public MessagePage list(ListMessagesRequest request) {
    String head = sessions.get(request.getCaller(), request.getId()).getHeadRunId();
    boolean originals = request.getIncludeCompacted();
    var all = new ArrayList<SessionMessage>();
    for (History.Entry entry : runs.chain(request.getCaller(), head, originals).entries()) {
      Step step = entry.step();
      var shown =
          SessionMessage.newBuilder().setRunId(entry.runId()).setAtMillis(step.getAtMillis());
      if (step.hasSummary() && !originals) {
        all.clear();
        Message summary = Messages.of(Message.Role.SYSTEM, step.getSummary().getText());
        all.add(shown.clone().setNumber(1).setSummary(true).setMessage(summary).build());
      } else if (step.hasReply()) {
        ModelReply reply = step.getReply().getModel();
        shown.setFinishReason(finish(reply)).setOutputTokens(reply.getUsage().getOutputTokens());
      }
      List<Message> said =
          originals || !step.hasSummary() ? Messages.in(step) : step.getSummary().getKeptList();
      said.forEach(message -> all.add(shown.setNumber(all.size() + 1).setMessage(message).build()));
    }
    return page(all, request);
  }

  private static MessagePage page(List<SessionMessage> all, ListMessagesRequest request) {
    List<SessionMessage> ordered = request.getLatest() ? all.reversed() : all;
    int limit = Math.min(request.getLimit(), MAX_PAGE);
    var page = new ArrayList<SessionMessage>();
    long bytes = 0;
    int next = request.getOffset();
    for (; next < all.size() && page.size() < limit && bytes < MAX_PAGE_BYTES; next++) {
      page.add(ordered.get(next));
      bytes += page.getLast().getSerializedSize();
    }
    return MessagePage.newBuilder()
        .addAllMessages(request.getLatest() ? page.reversed() : page)
        .setHasMore(next < all.size())
        .build();
  }

  private static String finish(ModelReply reply) {
    if (reply.getFinish() != ModelReply.Finish.COMPLETE) {
      return reply.getFinish().name().toLowerCase(Locale.ROOT);
    }
    return Messages.calls(reply.getMessage()).isEmpty() ? "stop" : "tool_calls";
  }
}
