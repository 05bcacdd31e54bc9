package io.talaria.common.secrets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class MasterKeyTest {
  private static final String OLD = "a".repeat(32);
  private static final String NEW = "b".repeat(32);
  private static final List<String> CONTEXT = List.of("acme", "né");

  // Made with Node's crypto module, from the documented format.
  private static final byte[] STORED =
      HexFormat.of()
          .parseHex("0134c89c900707070707070707070707073552cbb3f53a8f2dbd0694d64525a36de7becd6af7");

  @Test
  void theStoredFormatStaysReadable() {
    assertThat(MasterKey.parse(OLD + "\n").open(STORED, CONTEXT)).isEqualTo("value");
  }

  @Test
  void theFirstKeySealsAndEveryKeyOpens() {
    var both = MasterKey.parse(NEW + ", " + OLD);
    byte[] resealed = both.seal(both.open(STORED, CONTEXT), CONTEXT);

    assertThat(resealed).startsWith(both.currentPrefix());
    assertThat(MasterKey.parse(NEW).open(resealed, CONTEXT)).isEqualTo("value");
    assertThatThrownBy(() -> MasterKey.parse(OLD).open(resealed, CONTEXT))
        .hasMessageContaining("TALARIA_MASTER_KEY");
  }

  @Test
  void aSecretOpensOnlyInItsOwnContext() {
    assertThatThrownBy(() -> MasterKey.parse(OLD).open(STORED, List.of("acm", "ené")))
        .hasMessageContaining("altered");
  }

  @Test
  void aShortOrMissingKeyIsRefusedWithoutBeingShown() {
    assertThatThrownBy(() -> MasterKey.parse("hunter2"))
        .hasMessageContaining("32")
        .hasMessageNotContaining("hunter2");
    assertThatThrownBy(() -> MasterKey.parse("").seal("value", CONTEXT))
        .hasMessageContaining("not set");
  }
}
