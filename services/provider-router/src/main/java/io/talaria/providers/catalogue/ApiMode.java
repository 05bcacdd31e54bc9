package io.talaria.providers.catalogue;

/** A wire API. Each has one transport. */
public enum ApiMode {
  CHAT_COMPLETIONS
}
