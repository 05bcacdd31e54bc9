package io.talaria.gateway.openai;

import io.talaria.gateway.http.Client;
import io.talaria.gateway.turns.Turns;
import io.talaria.proto.StartRequest;

/** Finds the session of a client that sends its whole history: by a header, or by that history. */
public final class SessionHeaders {
  private SessionHeaders() {}

  public static void applyTo(StartRequest.Builder start, Client client) {
    String session = client.escapedHeader(Turns.SESSION_HEADER);
    if (session.isEmpty()) {
      start.setSessionId(openWebUiChat(client)).setMatchTranscript(true);
    } else {
      start.setSessionId(session);
    }
  }

  private static String openWebUiChat(Client client) {
    String chat = client.header("X-OpenWebUI-Chat-Id");
    // Its temporary chats all share one such id.
    return chat.equals("local") || chat.startsWith("local:") ? "" : chat;
  }
}
