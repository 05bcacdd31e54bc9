package io.talaria.common.telemetry;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import org.eclipse.microprofile.config.Config;

/** Refuses a misspelt format, which would otherwise quietly mean text. */
@Singleton
final class LogFormat {
  void check(@Observes StartupEvent event, Config config) {
    String format = config.getValue("talaria.log.format", String.class);
    if (!List.of("text", "json").contains(format)) {
      throw new IllegalArgumentException(
          "TALARIA_LOG_FORMAT is '%s'. Set it to text or json.".formatted(format));
    }
  }
}
