package io.talaria.orchestrator.prompts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.talaria.common.rpc.Peers;
import io.talaria.proto.Caller;
import io.talaria.proto.DescribeModelRequest;
import io.talaria.proto.ModelDescription;
import io.talaria.proto.ModelsGrpc;
import jakarta.inject.Singleton;
import java.time.Duration;

/** What model names stand for. */
@Singleton
public final class ModelCatalogue {
  private final ModelsGrpc.ModelsBlockingStub router;
  private final Cache<DescribeModelRequest, ModelDescription> recent =
      Caffeine.newBuilder().maximumSize(10_000).expireAfterWrite(Duration.ofMinutes(1)).build();

  ModelCatalogue(Peers peers) {
    router = ModelsGrpc.newBlockingStub(peers.providerRouter());
  }

  /** Throws if the name stands for nothing. An empty one is the default model. */
  public ModelDescription describe(Caller caller, String model) {
    var request = DescribeModelRequest.newBuilder().setCaller(caller).setModel(model).build();
    ModelDescription description = recent.getIfPresent(request);
    if (description == null) {
      description = router.withDeadlineAfter(Duration.ofSeconds(10)).describeModel(request);
      recent.put(request, description);
    }
    return description;
  }
}
