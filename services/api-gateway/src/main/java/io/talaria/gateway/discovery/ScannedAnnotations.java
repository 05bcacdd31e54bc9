package io.talaria.gateway.discovery;

import com.google.common.base.CaseFormat;
import java.util.List;
import java.util.Objects;
import org.eclipse.microprofile.openapi.OASFactory;
import org.eclipse.microprofile.openapi.models.Components;
import org.eclipse.microprofile.openapi.models.Operation;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.media.Schema.SchemaType;
import org.eclipse.microprofile.openapi.models.responses.APIResponses;
import org.jboss.jandex.AnnotationInstance;
import org.jboss.jandex.ClassInfo;
import org.jboss.jandex.FieldInfo;
import org.jboss.jandex.IndexView;
import org.jboss.jandex.TypeTarget;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

/** Gives the OpenAPI document what two annotations say that its scanner does not know. */
record ScannedAnnotations(IndexView index) {

  void applyResponseStatus(Operation route) {
    APIResponses responses = route.getResponses();
    index.getAnnotations(ResponseStatus.class).stream()
        .filter(status -> status.target().asMethod().name().equals(route.getOperationId()))
        .findAny()
        .ifPresent(
            status -> {
              responses.addAPIResponse(
                  Integer.toString(status.value().asInt()), responses.getAPIResponse("200"));
              responses.removeAPIResponse("200");
            });
  }

  void applyNullable(Components components) {
    for (AnnotationInstance nullable : index.getAnnotations(Nullable.class)) {
      if (nullable.target() instanceof TypeTarget type
          && type.enclosingTarget() instanceof FieldInfo field) {
        String name = CaseFormat.LOWER_CAMEL.to(CaseFormat.LOWER_UNDERSCORE, field.name());
        components.getSchemas().entrySet().stream()
            .filter(schema -> describes(schema.getKey(), field.declaringClass()))
            .map(schema -> schema.getValue().getProperties())
            .filter(properties -> properties != null && properties.containsKey(name))
            .forEach(properties -> allowNull(Objects.requireNonNull(properties.get(name))));
      }
    }
  }

  /** A generic type has a schema for each use, such as PageUser. */
  private static boolean describes(String schema, ClassInfo type) {
    return type.typeParameters().isEmpty()
        ? schema.equals(type.simpleName())
        : schema.startsWith(type.simpleName());
  }

  private static void allowNull(Schema property) {
    if (property.getRef() != null) {
      property.setAnyOf(
          List.of(
              OASFactory.createSchema().ref(property.getRef()),
              OASFactory.createSchema().addType(SchemaType.NULL)));
      property.setRef(null);
    } else if (property.getType() != null && !property.getType().contains(SchemaType.NULL)) {
      property.addType(SchemaType.NULL);
    }
  }
}
