package io.talaria.common.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How a file's bytes are to be read.
 *
 * @param markLength how many bytes at the start are byte-order marks
 */
record Encoding(Charset charset, int markLength, boolean binary) {
  // UTF-32LE's mark starts with UTF-16LE's, so it is tried first.
  private static final List<Charset> WIDE = List.of(UTF_32LE, UTF_32BE, UTF_16LE, UTF_16BE);
  private static final int SAMPLE_BYTES = 8192;

  static Encoding of(byte[] bytes) {
    for (Charset charset : WIDE) {
      int marks = markLength(bytes, charset);
      if (marks > 0) {
        return new Encoding(charset, marks, false);
      }
    }
    int marks = markLength(bytes, UTF_8);
    if (marks > 0) {
      return new Encoding(UTF_8, marks, false);
    }
    byte[] sample = Arrays.copyOf(bytes, Math.min(bytes.length, SAMPLE_BYTES));
    long controls = IntStream.range(0, sample.length).filter(i -> isControl(sample[i])).count();
    if (controls > 0) {
      Optional<Charset> wide = unmarkedWide(sample);
      if (wide.isPresent()) {
        return new Encoding(wide.get(), 0, false);
      }
      boolean hasNul = IntStream.range(0, sample.length).anyMatch(i -> sample[i] == 0);
      // A crash can leave a NUL in a log, and that is still text.
      boolean stray = controls * 50 < sample.length && isMostlyUtf8(sample);
      if ((hasNul && !stray) || (controls > 4 && controls * 3 > sample.length)) {
        return new Encoding(UTF_8, 0, true);
      }
    }
    return new Encoding(isMostlyUtf8(bytes) ? UTF_8 : LegacyCharsets.guess(bytes), 0, false);
  }

  // Careless tools add a mark to a file that has one.
  private static int markLength(byte[] bytes, Charset charset) {
    byte[] mark = "\uFEFF".getBytes(charset);
    int end = 0;
    while (end + mark.length <= bytes.length
        && Arrays.equals(bytes, end, end + mark.length, mark, 0, mark.length)) {
      end += mark.length;
    }
    return end;
  }

  private static Optional<Charset> unmarkedWide(byte[] sample) {
    return WIDE.stream()
        .filter(charset -> readsAsText(new String(sample, charset), sample.length == SAMPLE_BYTES))
        .max(Comparator.comparingLong(charset -> alphabetic(new String(sample, charset))));
  }

  private static boolean readsAsText(String text, boolean cut) {
    String whole = cut ? text.substring(0, text.length() - 1) : text;
    // Nearly any two bytes spell an ideograph, so ideographs alone prove nothing.
    return whole.codePoints().allMatch(Encoding::isPrintable)
        && (whole.indexOf('\n') >= 0 || alphabetic(whole) * 3 > whole.length() * 2L);
  }

  private static long alphabetic(String text) {
    return text.chars().filter(c -> c < 0x1000).count();
  }

  private static boolean isPrintable(int c) {
    int type = Character.getType(c);
    return !isControl(c)
        && c != 0xFFFD
        && type != Character.UNASSIGNED
        && type != Character.PRIVATE_USE;
  }

  // Bell to carriage return, and escape, are at home in text and in logs.
  private static boolean isControl(int c) {
    return c >= 0 && c < ' ' && !(c >= 7 && c <= '\r') && c != 0x1B;
  }

  // A stray byte or a cut-off last character does not make a file a legacy one.
  private static boolean isMostlyUtf8(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    if (text.indexOf('\uFFFD') < 0 || Arrays.equals(text.getBytes(UTF_8), bytes)) {
      return true;
    }
    long broken = text.chars().filter(c -> c == 0xFFFD).count();
    long sound = text.chars().filter(c -> c > 0x7F).count() - broken;
    return sound >= broken * 2;
  }
}
