package io.talaria.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.talaria.proto.Caller;
import io.talaria.sandbox.backend.Backend;
import io.talaria.sandbox.backend.Sandbox;
import io.talaria.sandbox.backend.WorkspaceId;
import io.talaria.sandbox.local.LocalBackend;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class BackendsTest {
  private static final Caller USER = Runner.caller("ann");
  private static final Caller OPERATOR = USER.toBuilder().addCapabilities("operator").build();

  @Test
  void withoutBubblewrapOnlyTheOperatorFallsBackToLocal() {
    Backends backends = backends("no namespaces", "bubblewrap", "127.0.0.1");

    assertThat(backends.choose(OPERATOR, "").name()).isEqualTo("local");
    assertThatThrownBy(() -> backends.choose(USER, ""))
        .hasMessageContainingAll("no namespaces", "For isolation");
  }

  @Test
  void nobodyFallsBackWhenTheApiIsOpenToTheNetwork() {
    Backends backends = backends("no namespaces", "bubblewrap", "0.0.0.0");

    assertThatThrownBy(() -> backends.choose(OPERATOR, "")).hasMessageContaining("cannot run");
  }

  @Test
  void onlyAnOperatorCanChooseToGoWithoutIsolation() {
    Backends backends = backends(null, "bubblewrap", "127.0.0.1");

    assertThat(backends.choose(OPERATOR, "").name()).isEqualTo("bubblewrap");
    assertThat(backends.choose(OPERATOR, "local").name()).isEqualTo("local");
    assertThatThrownBy(() -> backends.choose(USER, "local")).hasMessageContaining("operator");
    assertThat(backends(null, "local", "127.0.0.1").choose(USER, "").name()).isEqualTo("local");
  }

  @Test
  void anUnknownDefaultStopsTheStart() {
    assertThatThrownBy(() -> backends(null, "jail", "127.0.0.1"))
        .hasMessageContainingAll("jail", "TALARIA_SANDBOX", "[bubblewrap, local]");
  }

  private static Backends backends(String obstacle, String defaultName, String apiHost) {
    var isolating = new Isolating("bubblewrap", true, Optional.ofNullable(obstacle));
    return new Backends(List.of(isolating, new LocalBackend(Path.of(""))), defaultName, apiHost);
  }

  private record Isolating(String name, boolean isolated, Optional<String> obstacle)
      implements Backend {
    @Override
    public Sandbox wake(WorkspaceId workspace) {
      throw new AssertionError();
    }

    @Override
    public List<WorkspaceId> workspacesOf(String tenant, Optional<String> user) {
      throw new AssertionError();
    }

    @Override
    public void erase(WorkspaceId workspace) {
      throw new AssertionError();
    }
  }
}
