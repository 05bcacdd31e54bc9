package io.talaria.orchestrator.approvals;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.orchestrator.agents.AgentConfig;
import io.talaria.orchestrator.history.Messages;
import io.talaria.proto.ToolCall;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What is risky about a tool call. This catches accidents. Against an attack there is the sandbox.
 *
 * @param action the command, or the files that would be written
 * @param refusal why it never runs, if so
 * @param dangers what needs consent, leaving out what the agent's config allows
 */
record Assessment(String action, Optional<String> refusal, Set<Danger> dangers) {
  private static final Assessment HARMLESS = new Assessment("", Optional.empty(), Set.of());
  private static final Pattern FORK_BOMB =
      Pattern.compile(
          "(?:^|[;&\\n])[ \\t]{0,99}([\\w:.]{1,64})\\s*+\\(\\s*+\\)\\s*+\\{\\s*+\\1\\s*+\\|\\s*+\\1\\s*+&");
  private static final Pattern PATCHED_FILE =
      Pattern.compile("(?m)^\\*\\*\\* *+(?:\\w++ File|Move to): *+(.*)$");

  static Assessment of(ToolCall call, AgentConfig.Approvals config) {
    return switch (call.getName()) {
      case "terminal" -> ofScript(Messages.arguments(call).path("command").asText(), config);
      case "process", "process_manage" ->
          ofScript(Messages.arguments(call).path("data").asText(), config);
      case "write_file", "patch" -> ofWrite(Messages.arguments(call), config);
      default -> HARMLESS;
    };
  }

  static Assessment ofScript(String script, AgentConfig.Approvals config) {
    Set<Danger> dangers = EnumSet.noneOf(Danger.class);
    if (FORK_BOMB.matcher(script).find()) {
      dangers.add(Danger.FORK_BOMB);
    }
    boolean denied = matches(config.deny(), script.strip());
    // Each command is judged alone, so that an allowed one cannot carry another along.
    for (ShellCommand command : ShellScript.commands(script)) {
      String unwrapped = (command.program() + " " + String.join(" ", command.arguments())).strip();
      denied |= matches(config.deny(), command.text()) || matches(config.deny(), unwrapped);
      for (Danger danger : Danger.in(command)) {
        if (danger.isAlwaysRefused() || !isAllowed(config, danger, command.text())) {
          dangers.add(danger);
        }
      }
    }
    Optional<String> refusal =
        denied
            ? Optional.of("it matches the agent's approvals.deny")
            : dangers.stream().filter(Danger::isAlwaysRefused).map(Danger::description).findFirst();
    return new Assessment(script, refusal, dangers);
  }

  private static Assessment ofWrite(JsonNode arguments, AgentConfig.Approvals config) {
    var patched = PATCHED_FILE.matcher(arguments.path("patch").asText()).results();
    String writes =
        Stream.concat(Stream.of(arguments.path("path").asText()), patched.map(it -> it.group(1)))
            .filter(path -> Danger.isSensitive(path.strip()))
            .map(path -> "write " + path)
            .filter(action -> !isAllowed(config, Danger.SENSITIVE_WRITE, action))
            .collect(Collectors.joining("\n"));
    return writes.isEmpty()
        ? HARMLESS
        : new Assessment(writes, Optional.empty(), Set.of(Danger.SENSITIVE_WRITE));
  }

  List<String> descriptions() {
    return dangers.stream().map(Danger::description).toList();
  }

  private static boolean isAllowed(AgentConfig.Approvals config, Danger danger, String command) {
    return config.allow().contains(danger.description()) || matches(config.allow(), command);
  }

  private static boolean matches(List<String> globs, String text) {
    return globs.stream().anyMatch(glob -> matches(glob, text));
  }

  /** With {@code *} and {@code ?}, and without a regular expression's backtracking. */
  private static boolean matches(String glob, String text) {
    int inGlob = 0;
    int inText = 0;
    int star = -1;
    int resumeAt = 0;
    while (inText < text.length()) {
      char wanted = inGlob < glob.length() ? glob.charAt(inGlob) : 0;
      if (wanted == '*') {
        star = inGlob++;
        resumeAt = inText;
      } else if (wanted == '?' || (wanted != 0 && wanted == text.charAt(inText))) {
        inGlob++;
        inText++;
      } else if (star >= 0) {
        inGlob = star + 1;
        inText = ++resumeAt;
      } else {
        return false;
      }
    }
    return glob.substring(inGlob).chars().allMatch(c -> c == '*');
  }
}
