package io.talaria.systemtests.model;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Optional;

/** What strict providers refuse in a request's history. */
final class HistoryRules {
  private HistoryRules() {}

  /** The first fault, if there is one. */
  static Optional<String> faultIn(ModelRequest request) {
    var messages = request.messages();
    if (messages.isEmpty()) {
      return Optional.of("The body must be JSON with a non-empty 'messages'.");
    }
    var seen = new HashSet<String>();
    var unanswered = new LinkedHashSet<String>();
    for (var message : messages) {
      if (message.role().equals("tool")) {
        if (!unanswered.remove(message.toolCallId())) {
          return Optional.of("Tool result '" + message.toolCallId() + "' answers no open call.");
        }
        continue;
      }
      if (!unanswered.isEmpty()) {
        break;
      }
      var calls = message.toolCalls();
      if (message.role().equals("assistant") && message.text().isBlank() && calls.isEmpty()) {
        return Optional.of("An assistant message has neither content nor tool calls.");
      }
      for (var call : calls) {
        if (call.id().isBlank() || !seen.add(call.id())) {
          return Optional.of("Tool call id '" + call.id() + "' is blank or used twice.");
        }
        if (!call.name().matches("[a-zA-Z0-9_-]{1,64}")) {
          return Optional.of("Tool call '" + call.id() + "' has an invalid name.");
        }
        if (!call.arguments().isObject()) {
          return Optional.of("The arguments of '" + call.id() + "' are not a JSON object.");
        }
        unanswered.add(call.id());
      }
    }
    return unanswered.isEmpty()
        ? Optional.empty()
        : Optional.of("These tool calls have no result: " + unanswered);
  }
}
