package io.talaria.providers.transport;

import io.talaria.proto.ModelReply;
import io.talaria.providers.catalogue.ApiMode;

/** One wire API. Implementations are beans, and neither wait between attempts nor mend history. */
public interface Transport {
  ApiMode mode();

  /**
   * Asks for one reply and blocks until it has ended. Interrupting the thread cancels the request.
   *
   * @return how the provider ended the reply; never {@code CUT}
   * @throws ProviderFailure if it did not end it properly
   */
  ModelReply.Finish stream(ModelCall call, ReplySink reply);
}
