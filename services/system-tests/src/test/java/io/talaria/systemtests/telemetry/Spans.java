package io.talaria.systemtests.telemetry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.trace.v1.TracesData;
import io.talaria.systemtests.Collector;
import io.talaria.systemtests.Patience;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Reads what the collector has received. */
final class Spans {
  record Span(
      String service,
      String trace,
      String id,
      String parent,
      String name,
      Map<String, Object> attributes) {}

  private Spans() {}

  static List<Span> all() {
    var spans = new ArrayList<Span>();
    for (byte[] export : Collector.shared().exports()) {
      for (var process : parse(export).getResourceSpansList()) {
        var service =
            (String) values(process.getResource().getAttributesList()).get("service.name");
        process.getScopeSpansList().stream()
            .flatMap(scope -> scope.getSpansList().stream())
            .map(
                span ->
                    new Span(
                        service,
                        hex(span.getTraceId()),
                        hex(span.getSpanId()),
                        hex(span.getParentSpanId()),
                        span.getName(),
                        values(span.getAttributesList())))
            .forEach(spans::add);
      }
    }
    return spans;
  }

  /** Every span of every trace in which a span names the run. */
  static List<Span> ofRun(String runId) {
    List<Span> all = all();
    List<String> traces =
        all.stream()
            .filter(span -> runId.equals(span.attributes().get("talaria.run.id")))
            .map(Span::trace)
            .distinct()
            .toList();
    return all.stream().filter(span -> traces.contains(span.trace())).toList();
  }

  /** Waits until the run has spans of these names. */
  static List<Span> await(String runId, String... names) {
    Patience.await("the spans of " + runId)
        .untilAsserted(() -> assertThat(ofRun(runId)).extracting(Span::name).contains(names));
    return ofRun(runId);
  }

  /** All that was exported, in which any text that a span holds can be found. */
  static String raw() {
    return Collector.shared().exports().stream()
        .map(export -> new String(export, ISO_8859_1))
        .collect(joining());
  }

  // An export request and TracesData are the same on the wire.
  private static TracesData parse(byte[] export) {
    try {
      return TracesData.parseFrom(export);
    } catch (InvalidProtocolBufferException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Map<String, Object> values(List<KeyValue> attributes) {
    return attributes.stream().collect(toMap(KeyValue::getKey, pair -> value(pair.getValue())));
  }

  private static Object value(AnyValue value) {
    return value.hasArrayValue()
        ? value.getArrayValue().getValuesList().stream().map(Spans::value).toList()
        : value.getAllFields().values().iterator().next();
  }

  private static String hex(ByteString id) {
    return HexFormat.of().formatHex(id.toByteArray());
  }
}
