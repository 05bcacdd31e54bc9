package io.talaria.gateway.sessions;

import static io.talaria.gateway.runs.RunViews.seconds;

import com.google.common.base.Strings;
import io.talaria.proto.Session;
import io.talaria.proto.SessionSettings;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** A session in Hermes's shape. */
public record SessionView(
    String id,
    String source,
    String userId,
    String agent,
    @Nullable String model,
    @Nullable String title,
    @Nullable String parentSessionId,
    BigDecimal startedAt,
    BigDecimal lastActive,
    @Nullable BigDecimal endedAt,
    @Nullable String endReason,
    int messageCount,
    int toolCallCount,
    int apiCallCount,
    long inputTokens,
    long outputTokens,
    long cacheReadTokens,
    long cacheWriteTokens,
    long reasoningTokens,
    boolean pinned,
    boolean archived,
    boolean hidden,
    boolean unread,
    boolean busy,
    String preview,
    boolean hasSystemPrompt,
    boolean hasModelConfig) {

  static SessionView of(Session session, String user, String agent) {
    SessionSettings settings = session.getSettings();
    return new SessionView(
        session.getId(),
        session.getSource(),
        user,
        agent,
        Strings.emptyToNull(settings.getModel()),
        Strings.emptyToNull(settings.getTitle()),
        Strings.emptyToNull(session.getParentSessionId()),
        seconds(session.getStartedAtMillis()),
        seconds(session.getLastActiveMillis()),
        session.getEndedAtMillis() == 0 ? null : seconds(session.getEndedAtMillis()),
        Strings.emptyToNull(settings.getEndReason()),
        session.getMessages(),
        session.getToolCalls(),
        session.getModelCalls(),
        session.getUsage().getInputTokens(),
        session.getUsage().getOutputTokens(),
        session.getUsage().getCacheReadTokens(),
        session.getUsage().getCacheWriteTokens(),
        session.getUsage().getReasoningTokens(),
        settings.getPinned(),
        settings.getArchived(),
        settings.getHidden(),
        settings.getUnread(),
        session.getBusy(),
        session.getPreview(),
        !settings.getSystemPrompt().isEmpty(),
        !settings.getModel().isEmpty());
  }
}
