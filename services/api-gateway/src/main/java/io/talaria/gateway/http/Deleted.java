package io.talaria.gateway.http;

/** The answer to a deletion, in OpenAI's form. */
public record Deleted(String id, String object, boolean deleted) {
  public static Deleted of(String object, String id) {
    return new Deleted(id, object, true);
  }
}
