package io.talaria.orchestrator.prompts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/** Loads the prompts and scripts that ship as resources. */
public final class Texts {
  private Texts() {}

  public static String prompt(String name) {
    return resource("prompts/" + name + ".md");
  }

  public static String resource(String path) {
    try (InputStream in = Texts.class.getResourceAsStream("/" + path)) {
      return new String(Objects.requireNonNull(in, path).readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
