package io.talaria.standalone.servers;

import java.io.IOException;
import java.util.Map;

/** An embedded server, which begins to start when it is constructed. */
public interface Server extends AutoCloseable {
  /** The variables by which the services find it. */
  Map<String, String> settings();

  /** Waits until the services can start. */
  void awaitReady();

  @Override
  void close() throws IOException;
}
