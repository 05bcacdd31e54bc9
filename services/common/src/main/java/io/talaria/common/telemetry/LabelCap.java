package io.talaria.common.telemetry;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.microprofile.config.ConfigProvider;

/**
 * Bounds a label: the first values that a process meets keep their names, and the rest share one.
 */
public final class LabelCap {
  public static final String OTHER = "(other)";
  public static final LabelCap TENANTS =
      new LabelCap(
          ConfigProvider.getConfig()
              .getOptionalValue("talaria.metrics.max-tenants", Integer.class)
              .orElse(200));

  private static final int MAX_CHARS = 128;

  private final Set<String> named = ConcurrentHashMap.newKeySet();
  private final int most;

  public LabelCap(int most) {
    this.most = most;
  }

  /** The label for a value, which takes a place if one is left. */
  public String admit(String value) {
    if (!named.contains(value) && value.length() <= MAX_CHARS) {
      synchronized (named) {
        if (named.size() < most) {
          named.add(value);
        }
      }
    }
    return ifKnown(value);
  }

  /** The label for a value that may be made up, and so must not take a place. */
  public String ifKnown(String value) {
    return named.contains(value) ? value : OTHER;
  }
}
