package io.talaria.gateway.discovery;

import io.quarkus.smallrye.openapi.OpenApiFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.eclipse.microprofile.openapi.OASFactory;
import org.eclipse.microprofile.openapi.OASFilter;
import org.eclipse.microprofile.openapi.models.Components;
import org.eclipse.microprofile.openapi.models.OpenAPI;
import org.eclipse.microprofile.openapi.models.Operation;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;
import org.jboss.jandex.IndexView;

/**
 * Completes the OpenAPI document at build time. Every route is found by scanning, which cannot see
 * what a route reads through Field or writes by itself. For that, META-INF/openapi.yaml has
 * components named after the route's method.
 */
@OpenApiFilter(stages = OpenApiFilter.RunStage.BUILD)
public final class ApiDocument implements OASFilter {
  private static final Pattern PATH_PARAMETER = Pattern.compile("\\{(\\w+)}");

  private final ScannedAnnotations annotations;

  public ApiDocument(IndexView index) {
    annotations = new ScannedAnnotations(index);
  }

  @Override
  public void filterOpenAPI(OpenAPI document) {
    Components written = document.getComponents();
    // The scanner takes these for bodies.
    List.of("io.vertx.ext.web.RoutingContext", "ObjectNode").forEach(written::removeSchema);
    annotations.applyNullable(written);
    document
        .getPaths()
        .getPathItems()
        .forEach(
            (path, item) ->
                item.getOperations().values().forEach(route -> complete(path, route, written)));
  }

  private void complete(String path, Operation route, Components written) {
    String id = route.getOperationId();
    route.setTags(List.of(path.replaceFirst("^/(?:api/|v1/)?(\\w+).*", "$1")));
    route.setParameters(parameters(path, route, written.getParameters()));
    route.setRequestBody(
        written.getRequestBodies().containsKey(id) ? OASFactory.createRequestBody().ref(id) : null);
    if (written.getResponses().containsKey(id)) {
      route.setResponses(
          OASFactory.createAPIResponses()
              .addAPIResponse("200", OASFactory.createAPIResponse().ref(id)));
    }
    annotations.applyResponseStatus(route);
    route.getResponses().addAPIResponse("default", OASFactory.createAPIResponse().ref("failure"));
  }

  private static List<Parameter> parameters(
      String path, Operation route, Map<String, Parameter> written) {
    var all = new ArrayList<Parameter>();
    PATH_PARAMETER.matcher(path).results().forEach(name -> all.add(inPath(name.group(1))));
    Objects.requireNonNullElse(route.getParameters(), List.<Parameter>of()).stream()
        .filter(scanned -> scanned.getIn() != Parameter.In.PATH)
        .map(scanned -> written.getOrDefault(scanned.getName(), scanned))
        .forEach(all::add);
    written.keySet().stream()
        .filter(name -> name.startsWith(route.getOperationId() + "."))
        .forEach(name -> all.add(OASFactory.createParameter().ref(name)));
    return all;
  }

  private static Parameter inPath(String name) {
    return OASFactory.createParameter()
        .name(name)
        .in(Parameter.In.PATH)
        .required(true)
        .schema(OASFactory.createSchema().addType(Schema.SchemaType.STRING));
  }
}
