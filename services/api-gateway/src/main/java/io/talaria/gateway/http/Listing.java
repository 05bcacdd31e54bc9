package io.talaria.gateway.http;

import java.util.List;

/** A whole list, in OpenAI's form. */
public record Listing<T>(String object, List<T> data) {
  public static <T> Listing<T> of(List<T> data) {
    return new Listing<>("list", data);
  }
}
