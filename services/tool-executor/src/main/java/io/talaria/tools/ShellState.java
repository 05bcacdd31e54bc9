package io.talaria.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;

/** Where, inside a sandbox, the tools of one conversation keep what outlasts a call. */
public final class ShellState {
  private ShellState() {}

  /**
   * Bash that sets {@code $state} to the conversation's directory, which may not exist yet, and
   * enters the working directory that is named in {@code $state/cwd}, if there is one. The terminal
   * writes that file, so that a relative path means the same to every tool.
   */
  public static String prelude(Call call) {
    String owner = call.caller().getUser() + '\0' + call.conversationId();
    return """
    state=$HOME/.talaria/shells/%.32s
    { IFS= read -r cwd <"$state/cwd"; [[ $cwd ]] && cd -- "$cwd"; unset cwd; } 2>/dev/null
    """
        .formatted(Hashing.sha256().hashString(owner, UTF_8));
  }
}
