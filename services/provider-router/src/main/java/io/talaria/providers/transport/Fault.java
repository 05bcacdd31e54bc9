package io.talaria.providers.transport;

/** The classes of failure, each with a remedy of its own. */
public enum Fault {
  /** The provider does not accept our key. */
  KEY_REFUSED,
  /** The key is good, but not for this model, region or content. */
  FORBIDDEN,
  QUOTA_EXHAUSTED,
  RATE_LIMITED,
  CONTEXT_OVERFLOW,
  /** Something in this request is at fault. */
  REJECTED,
  /** There is no such model or endpoint. */
  NOT_FOUND,
  SERVER_ERROR,
  UNREACHABLE,
  SILENT,
  /** The stream ended before the reply did. */
  CUT,
  /** The answer is not in the wire API's format. */
  MALFORMED,
  /** The reply is larger than any that Talaria accepts. */
  OVERSIZED,
  /** The reply has neither text nor a tool call. */
  EMPTY
}
