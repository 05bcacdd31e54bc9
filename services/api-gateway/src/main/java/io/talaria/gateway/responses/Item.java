package io.talaria.gateway.responses;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_NULL;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An element of a response's input or output. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
sealed interface Item {
  String IN_PROGRESS = "in_progress";
  String COMPLETED = "completed";
  String INCOMPLETE = "incomplete";
  String FAILED = "failed";

  String id();

  @JsonTypeName("message")
  record Message(
      String id,
      String status,
      String role,
      List<Content> content,
      @JsonInclude(NON_NULL) @Nullable String phase)
      implements Item {}

  @JsonTypeName("reasoning")
  record Reasoning(String id, String status, List<Content.Summary> summary) implements Item {}

  @JsonTypeName("function_call")
  record Call(String id, String status, String callId, String name, String arguments)
      implements Item {}

  @JsonTypeName("function_call_output")
  record Result(String id, String status, String callId, String output) implements Item {}

  /** A result as streams have it: Open WebUI can read only this form. */
  @JsonTypeName("function_call_output")
  record ResultInParts(String id, String status, String callId, List<Content> output)
      implements Item {}

  /** A call and its result in one item, which no client takes for a request to run something. */
  @JsonTypeName("mcp_call")
  record HostedCall(
      String id,
      String status,
      String serverLabel,
      String name,
      String arguments,
      @Nullable String output)
      implements Item {}
}
