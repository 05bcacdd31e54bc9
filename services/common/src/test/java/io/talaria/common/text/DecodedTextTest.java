package io.talaria.common.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.talaria.common.text.DecodedText.Edit;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecodedTextTest {
  @Provide
  Arbitrary<String> prose() {
    return Arbitraries.of(
            "plain", " ", "\n", "\r\n", "\t", "Grüße", "привет", "日本語", "한국어", "مرحبا", "हिन्दी",
            "😀")
        .list()
        .map(words -> String.join("", words));
  }

  @Provide
  Arbitrary<Charset> unicode() {
    return Arbitraries.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")
        .map(Charset::forName);
  }

  @Property(seed = "1", tries = 300)
  void textInAnyScriptReadsTheSameInEveryUnicodeEncoding(
      @ForAll("prose") String prose, @ForAll("unicode") Charset charset, @ForAll boolean marked) {
    String text = "first line\n" + prose;

    DecodedText file = DecodedText.decode(((marked ? "\uFEFF" : "") + text).getBytes(charset));

    assertThat(file.text()).isEqualTo(text);
    assertThat(file.isBinary()).isFalse();
    assertThat(file.hasByteOrderMark()).isEqualTo(marked);
  }

  @Property(seed = "1", tries = 300)
  void anEditIsWrittenInTheFilesEncodingAfterItsMark(
      @ForAll("prose") String before,
      @ForAll("prose") String old,
      @ForAll("prose") String now,
      @ForAll("unicode") Charset charset) {
    DecodedText file = DecodedText.decode(("\uFEFF" + before + old + "end").getBytes(charset));

    assertThat(file.edited(List.of(new Edit(before.length(), (before + old).length(), now))))
        .isEqualTo(("\uFEFF" + before + now + "end").getBytes(charset));
  }

  @Property(seed = "1", tries = 500)
  void bytesThatDoNotDecodeSurviveAnEditBesideThem(@ForAll byte[] noise) {
    DecodedText file = DecodedText.decode(around(noise, "old"));
    int at = file.text().indexOf("old value");

    if (at >= 0) {
      assertThat(file.edited(List.of(new Edit(at, at + 3, "newer"))))
          .isEqualTo(around(noise, "newer"));
    } else {
      assertThat(file.charset().name()).matches("UTF-(16|32).E");
    }
  }

  private static byte[] around(byte[] noise, String word) {
    byte[] middle = ("    " + word + " value ").getBytes(UTF_8);
    return ByteBuffer.allocate(2 * noise.length + middle.length)
        .put(noise)
        .put(middle)
        .put(noise)
        .array();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          windows-1252  | café
          windows-1252  | Größe der Straße für 5 €
          windows-1252  | A configuração não é válida
          windows-1252  | “Déjà vu” – l’été à Noël
          windows-1250  | Příliš žluťoučký kůň úpěl ďábelské ódy, protože se mu nechtělo do práce
          windows-1254  | Bu dosya ayarları içerir ve değiştirilmemesi için bir uyarı taşır
          windows-1251  | Проверка настроек перед запуском программы
          windows-1251  | Привет, мир
          KOI8-R        | Проверка настроек перед запуском программы
          windows-1253  | Έλεγχος των ρυθμίσεων πριν από την εκκίνηση
          windows-1255  | בדיקה של ההגדרות לפני הפעלת התוכנית
          windows-1256  | التحقق من الإعدادات قبل تشغيل البرنامج
          Shift_JIS     | プログラムを起動する前に設定を確認します
          EUC-JP        | プログラムを起動する前に設定を確認します
          GBK           | 在启动程序之前检查所有的设置
          Big5          | 在啟動程式之前檢查所有的設定
          EUC-KR        | 프로그램을 시작하기 전에 설정을 확인합니다
          """)
  void aLegacyEncodingIsRecognisedAloneAndInSourceCode(String charset, String sentence) {
    String code = "import os\n\ndef main():\n    return load_the_settings()  # " + sentence + "\n";

    for (String text : List.of(sentence, code)) {
      DecodedText file = DecodedText.decode(text.getBytes(Charset.forName(charset)));
      assertThat(file.text()).isEqualTo(text);
      assertThat(file.isGuessed()).isTrue();
    }
  }

  @Test
  void aDeclaredEncodingBeatsTheGuess() {
    String text = "# -*- coding: cp1251 -*-\nname = 'Я'\n";

    assertThat(DecodedText.decode(text.getBytes(Charset.forName("cp1251"))).text()).isEqualTo(text);
  }

  @Test
  void aCutOffCharacterDoesNotMakeUtf8ALegacyFile() {
    assertThat(DecodedText.decode(HexFormat.of().parseHex("e697a5e69cace8aa")).text())
        .isEqualTo("日本\uFFFD");
  }

  @Test
  void imagesAndRandomBytesAreBinaryAndAColouredLogIsNot() {
    byte[] random = new byte[4_096];
    new Random(1).nextBytes(random);

    assertThat(DecodedText.decode(random).isBinary()).isTrue();
    assertThat(DecodedText.decode(new byte[64]).isBinary()).isTrue();
    assertThat(
            DecodedText.decode(HexFormat.of().parseHex("89504e470d0a1a0a0000000d49484452"))
                .isBinary())
        .isTrue();
    assertThat(DecodedText.decode("\033[31mfailed\033[0m\n".getBytes(UTF_8)).isBinary()).isFalse();
  }

  @Test
  void aStrayNulDoesNotMakeALogBinary() {
    String log = "started\n".repeat(20) + "\0restarted\n";

    assertThat(DecodedText.decode(log.getBytes(UTF_8)).isBinary()).isFalse();
  }

  @Test
  void aCharacterThatTheEncodingLacksIsRefusedByName() {
    DecodedText file = DecodedText.decode("café".getBytes(Charset.forName("windows-1252")));

    assertThatThrownBy(() -> file.edited(List.of(new Edit(0, 0, "→"))))
        .hasMessageContainingAll("windows-1252", "U+2192");
  }
}
