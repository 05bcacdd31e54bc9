package io.talaria.common.telemetry;

import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.eclipse.microprofile.config.Config;
import org.jspecify.annotations.Nullable;

/** Sends spans to an OTLP collector if one is named. Otherwise the SDK is not even loaded. */
@Singleton
final class TraceExport {
  private static final String PROTOCOL = "http/protobuf";
  private static final int FLUSH_SECONDS = 3;

  private @Nullable SdkTracerProvider provider;

  void start(@Observes @Priority(0) StartupEvent event, Config config) {
    Optional<String> endpoint =
        config.getOptionalValue("OTEL_EXPORTER_OTLP_ENDPOINT", String.class);
    if (endpoint.isEmpty()) {
      return;
    }
    if (!endpoint.get().matches("https?://.+")
        || !config
            .getOptionalValue("OTEL_EXPORTER_OTLP_PROTOCOL", String.class)
            .orElse(PROTOCOL)
            .equals(PROTOCOL)) {
      throw new IllegalArgumentException(
          "Traces are sent as OTLP over HTTP. OTEL_EXPORTER_OTLP_ENDPOINT must look like"
              + " http://collector:4318, and OTEL_EXPORTER_OTLP_PROTOCOL be unset or http/protobuf.");
    }
    // These are defaults, which the standard OTEL_ variables override.
    Map<String, String> defaults =
        Map.ofEntries(
            Map.entry(
                "otel.service.name",
                "talaria-" + config.getValue("quarkus.application.name", String.class)),
            Map.entry("otel.exporter.otlp.protocol", PROTOCOL),
            Map.entry("otel.metrics.exporter", "none"),
            Map.entry("otel.logs.exporter", "none"),
            Map.entry("otel.bsp.max.queue.size", "16384"),
            Map.entry("otel.attribute.value.length.limit", "2048"));
    provider =
        AutoConfiguredOpenTelemetrySdk.builder()
            .addPropertiesSupplier(() -> defaults)
            .disableShutdownHook()
            .build()
            .getOpenTelemetrySdk()
            .getSdkTracerProvider();
    Tracing.use(provider);
  }

  /** Comes after the shutdown event, so the spans of runs that were handed over are sent too. */
  @PreDestroy
  void flush() {
    if (provider != null) {
      provider.shutdown().join(FLUSH_SECONDS, TimeUnit.SECONDS);
    }
  }
}
