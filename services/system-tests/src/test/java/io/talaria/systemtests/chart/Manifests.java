package io.talaria.systemtests.chart;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.cfg.CoercionAction;
import com.fasterxml.jackson.databind.cfg.CoercionInputShape;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.type.LogicalType;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Reads objects as strictly as an API server: no unknown, repeated or wrongly typed field. */
public final class Manifests {
  private static final KubernetesSerialization KINDS = new KubernetesSerialization();

  private static final YAMLMapper YAML =
      YAMLMapper.builder()
          .annotationIntrospector(
              new JacksonAnnotationIntrospector() {
                // fabric8 would collect unknown fields in a map.
                @Override
                public Boolean hasAnySetter(Annotated member) {
                  return false;
                }
              })
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .withCoercionConfig(
              LogicalType.Textual,
              text ->
                  text.setCoercion(CoercionInputShape.Integer, CoercionAction.Fail)
                      .setCoercion(CoercionInputShape.Float, CoercionAction.Fail)
                      .setCoercion(CoercionInputShape.Boolean, CoercionAction.Fail))
          .build();

  static {
    CustomResources.KINDS.forEach(KINDS::registerKubernetesResource);
  }

  private Manifests() {}

  public static List<HasMetadata> read(String documents) throws IOException {
    var objects = new ArrayList<HasMetadata>();
    for (JsonNode object :
        YAML.readerFor(JsonNode.class).<JsonNode>readValues(documents).readAll()) {
      if (object.isEmpty()) {
        continue;
      }
      String version = object.path("apiVersion").asText();
      String kind = object.path("kind").asText();
      Class<?> model = KINDS.getRegisteredKubernetesResource(version, kind);
      if (model == null) {
        throw new IOException("Neither fabric8 nor CustomResources has " + version + " " + kind);
      }
      objects.add((HasMetadata) YAML.treeToValue(object, model));
    }
    return objects;
  }
}
