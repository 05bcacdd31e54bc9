package io.talaria.orchestrator.prompts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SoulFileTest {
  private static final String SOUL = "# Soul\nYou are Zoë, who helps in a café.";

  @TempDir Path home;

  @ParameterizedTest
  @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,false", "windows-1252,false"})
  void aFileSavedOnWindowsReadsLikeACleanOne(Charset charset, boolean marked) throws IOException {
    String saved = (marked ? "\uFEFF" : "") + SOUL.replace("\n", "\r\n") + "\r\n";

    assertThat(new SoulFile(Files.writeString(file(), saved, charset)).read()).isEqualTo(SOUL);
  }

  @Test
  void aWordProcessorsDocumentIsRefusedAndNotSentAsNoise() throws IOException {
    try (var document = new ZipOutputStream(Files.newOutputStream(file()))) {
      document.putNextEntry(new ZipEntry("word/document.xml"));
    }

    assertThatThrownBy(new SoulFile(file())::read).hasMessageContaining("not plain text");
  }

  @Test
  void aFilePastTheLimitIsRefusedAndNotCut() throws IOException {
    Files.writeString(file(), "a".repeat((256 << 10) + 1));

    assertThatThrownBy(new SoulFile(file())::read).hasMessageContaining("256 KiB");
  }

  private Path file() {
    return home.resolve("SOUL.md");
  }
}
