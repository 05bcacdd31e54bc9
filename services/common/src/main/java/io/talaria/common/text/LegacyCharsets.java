package io.talaria.common.text;

import com.ibm.icu.text.CharsetDetector;
import com.ibm.icu.text.CharsetMatch;
import java.nio.charset.Charset;
import java.util.Map;

/** Guesses the code page of text that is not Unicode. */
final class LegacyCharsets {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  // Files are saved in the Windows supersets of the standards that ICU names.
  private static final Map<String, String> SUPERSETS =
      Map.of(
          "ISO-8859-1", "windows-1252",
          "ISO-8859-9", "windows-1254",
          "Shift_JIS", "windows-31j",
          "EUC-KR", "x-windows-949");

  private LegacyCharsets() {}

  static Charset guess(byte[] bytes) {
    for (CharsetMatch match : new CharsetDetector().setText(bytes).detectAll()) {
      String name = SUPERSETS.getOrDefault(match.getName(), match.getName());
      if (match.getConfidence() > 30 && !name.startsWith("UTF") && Charset.isSupported(name)) {
        return Charset.forName(name);
      }
    }
    return WESTERN;
  }
}
