package io.talaria.systemtests.chart;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.InstallCommand;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;

/**
 * Renders through a dry run of {@code install}, since helm-java's {@code template} would send a
 * lookup to the developer's own cluster. A dry run prints only the notes, so it is run on a copy of
 * the chart whose notes include every template.
 */
final class Renderer {
  private Renderer() {}

  static Release render(String values, UnaryOperator<InstallCommand> cluster) {
    try {
      Path scratch = Files.createTempDirectory("chart-");
      try {
        String output =
            cluster
                .apply(new Helm(copy(scratch.resolve("talaria"))).install())
                .withName("talaria")
                .withNamespace("agents")
                .withValuesFile(Files.writeString(scratch.resolve("values.yaml"), values))
                .disableOpenApiValidation()
                .dryRun()
                .call()
                .getOutput();
        return new Release(Manifests.read(output.split("(?m)^NOTES:$", 2)[1]));
      } finally {
        MoreFiles.deleteRecursively(scratch, RecursiveDeleteOption.ALLOW_INSECURE);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path copy(Path chart) throws IOException {
    var notes = new StringBuilder();
    try (var files = Files.walk(Release.CHART)) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        Path name = Release.CHART.relativize(file);
        if (name.startsWith("templates") && !name.getFileName().toString().startsWith("_")) {
          // Helm renders a file with such a name only where it is included.
          name = name.resolveSibling("_" + name.getFileName() + ".tpl");
          String include = "include \"talaria/" + name + "\" .";
          notes.append(
              file.endsWith("NOTES.txt")
                  ? "{{ $_ := " + include + " }}\n"
                  : "---\n{{ " + include + " }}\n");
        }
        Files.createDirectories(chart.resolve(name).getParent());
        Files.copy(file, chart.resolve(name));
      }
    }
    Files.writeString(chart.resolve("templates/NOTES.txt"), notes);
    return chart;
  }
}
