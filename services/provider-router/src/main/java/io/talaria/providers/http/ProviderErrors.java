package io.talaria.providers.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.talaria.providers.transport.Fault;
import io.talaria.providers.transport.Json;
import io.talaria.providers.transport.ProviderFailure;
import java.time.Duration;
import java.util.regex.Pattern;

/** Classifies an error by what the provider said, since vendors agree on few statuses. */
public final class ProviderErrors {
  private static final int NO_STATUS = 0;
  private static final int MAX_CLASSIFIED_CHARS = 8_000;

  private static final Pattern OVERFLOW =
      anyOf(
          "context.(length|window|size|limit).{0,20}(exceed|overflow)",
          "(exceed|greater than|longer than|larger than).{0,40}context.(length|window|size|limit)",
          "maximum (context|prompt) length",
          "(prompt|input) (is )?too long",
          "input token count.{0,40}exceeds",
          "reduce the length of the (messages|prompt)",
          "longer than the maximum model length",
          "exceeded model token limit",
          "prompt token count.{0,40}exceeds",
          "range of input length",
          "`inputs` tokens \\+ `max_new_tokens`");
  private static final Pattern NO_QUOTA =
      anyOf(
          "insufficient.(quota|credits|balance|funds)",
          "credit balance is too low",
          "billing_hard_limit");
  private static final Pattern BAD_KEY =
      anyOf(
          "(invalid|incorrect).(x-)?api.key",
          "api.key.(not valid|invalid)",
          "authentication_error");
  private static final Pattern THROTTLED = anyOf("rate.?limit", "too many requests");

  private ProviderErrors() {}

  /** An error that came inside a response whose status was 200. */
  public static ProviderFailure ofEvent(JsonNode event) {
    JsonNode error = errorIn(event);
    int status = NO_STATUS;
    for (String field : new String[] {"code", "status", "status_code"}) {
      int value = error.path(field).asInt();
      if (value >= 400 && value < 600) {
        status = value;
      }
    }
    return new ProviderFailure(classify(status, error.toString()), wordsOf(error));
  }

  static ProviderFailure ofResponse(int status, String body, Duration retryAfter) {
    JsonNode json = Json.parse(body);
    String words = json.isMissingNode() ? withoutMarkup(body) : wordsOf(errorIn(json));
    String detail = "HTTP " + status + (words.isEmpty() ? "" : ", " + words);
    return new ProviderFailure(classify(status, words + "\n" + body), detail, retryAfter);
  }

  private static Fault classify(int status, String text) {
    String said = text.substring(0, Math.min(text.length(), MAX_CLASSIFIED_CHARS));
    if (status == 401 || BAD_KEY.matcher(said).find()) {
      return Fault.KEY_REFUSED;
    }
    if (status == 402 || NO_QUOTA.matcher(said).find()) {
      return Fault.QUOTA_EXHAUSTED;
    }
    // Limits on tokens a minute are worded much like a full context.
    if (status == 429 || (status == NO_STATUS && THROTTLED.matcher(said).find())) {
      return Fault.RATE_LIMITED;
    }
    if (status == 413 || OVERFLOW.matcher(said).find()) {
      return Fault.CONTEXT_OVERFLOW;
    }
    return switch (status) {
      case NO_STATUS -> said.contains("invalid_request") ? Fault.REJECTED : Fault.SERVER_ERROR;
      case 403 -> Fault.FORBIDDEN;
      case 404, 405 -> Fault.NOT_FOUND;
      case 407 -> Fault.UNREACHABLE;
      case 408, 409, 425 -> Fault.SERVER_ERROR;
      default ->
          status >= 500 ? Fault.SERVER_ERROR : status >= 400 ? Fault.REJECTED : Fault.NOT_FOUND;
    };
  }

  private static JsonNode errorIn(JsonNode json) {
    JsonNode envelope = json.isArray() ? json.path(0) : json;
    return envelope.path("error").isObject() ? envelope.path("error") : envelope;
  }

  private static String wordsOf(JsonNode error) {
    String words =
        error.isTextual() ? error.asText() : Json.text(error, "message", "error", "detail");
    // OpenRouter's own message says only that the vendor behind it failed.
    String fromVendor = Json.text(error.path("metadata"), "raw");
    return words.isEmpty() ? error.toString() : (words + " " + fromVendor).strip();
  }

  private static String withoutMarkup(String body) {
    return body.stripLeading().startsWith("<") ? "" : body.strip();
  }

  private static Pattern anyOf(String... wordings) {
    return Pattern.compile(String.join("|", wordings), Pattern.CASE_INSENSITIVE);
  }
}
