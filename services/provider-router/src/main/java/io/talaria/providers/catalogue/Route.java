package io.talaria.providers.catalogue;

import java.net.URI;
import java.util.regex.Pattern;

/**
 * Where one request goes, and with which key.
 *
 * @param key empty for a server that needs none
 */
public record Route(Profile profile, URI baseUrl, String key, String model) {
  private static final String HIDDEN = "[hidden]";
  // Local servers take any key, and hiding one such as "x" or "ollama" would garble their messages.
  private static final int SHORTEST_SECRET = 8;
  // Providers echo keys with their middle starred out.
  private static final Pattern KEY_LIKE =
      Pattern.compile("\\bsk-[\\w*.-]{6,}|\\b[\\w-]{1,40}+\\*{3,}+[\\w-]*+");

  public String provider() {
    return profile.id();
  }

  /** The URL of an endpoint, with the base URL's query. The base may name the endpoint already. */
  public URI endpoint(String path) {
    String base = baseUrl.getRawPath().replaceFirst("/+$", "");
    String query = baseUrl.getRawQuery() == null ? "" : "?" + baseUrl.getRawQuery();
    String origin = baseUrl.getScheme() + "://" + baseUrl.getRawAuthority();
    return URI.create(origin + (base.endsWith(path) ? base : base + path) + query);
  }

  /** Takes this route's secrets, and whatever looks like a key, out of a provider's words. */
  public String redact(String text) {
    String clean = hide(text, key);
    if (baseUrl.getRawQuery() != null) {
      for (String parameter : baseUrl.getRawQuery().split("&", -1)) {
        if (!parameter.startsWith("api-version=")) {
          clean = hide(clean, parameter.substring(parameter.indexOf('=') + 1));
        }
      }
    }
    return KEY_LIKE.matcher(clean).replaceAll(HIDDEN);
  }

  @Override
  public String toString() {
    return provider() + ":" + model;
  }

  private static String hide(String text, String secret) {
    return secret.length() < SHORTEST_SECRET ? text : text.replace(secret, HIDDEN);
  }
}
