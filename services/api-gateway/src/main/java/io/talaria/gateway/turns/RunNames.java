package io.talaria.gateway.turns;

/** Each API puts its own prefix on a run's id, and all of them name the same run. */
public final class RunNames {
  private RunNames() {}

  public static String of(String runId) {
    return "run_" + runId;
  }

  public static String idIn(String name) {
    return name.replaceFirst("^(run_|resp_|chatcmpl-)", "");
  }
}
