package io.talaria.providers.transport;

import java.time.Duration;

/** A failed attempt. Its detail is often the provider's own words, which may hold a key. */
public final class ProviderFailure extends RuntimeException {
  private final Fault fault;
  private final String detail;
  private final Duration retryAfter;

  public ProviderFailure(Fault fault, String detail) {
    this(fault, detail, Duration.ZERO);
  }

  public ProviderFailure(Fault fault, String detail, Duration retryAfter) {
    super(fault.name());
    this.fault = fault;
    this.detail = detail;
    this.retryAfter = retryAfter;
  }

  public Fault fault() {
    return fault;
  }

  public String detail() {
    return detail;
  }

  /** The wait that the provider asked for, or zero. */
  public Duration retryAfter() {
    return retryAfter;
  }
}
