package io.talaria.sandbox.exec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;

class NoticeReaderTest {
  private static final String BOUNDARY = "<ab>";

  @Property(seed = "1", tries = 300)
  void outputAndNoticesComeApartHoweverTheStreamIsCut(
      @ForAll @Chars({'<', 'a', 'b', '\n', '語'}) String output,
      @ForAll @IntRange(min = 1, max = 20) int readSize)
      throws IOException {
    byte[] bytes = (output + BOUNDARY + "0\n" + BOUNDARY + "ready\n").getBytes(UTF_8);
    var stream =
        new ByteArrayInputStream(bytes) {
          @Override
          public int read(byte[] into, int offset, int length) {
            return super.read(into, offset, Math.min(length, readSize));
          }
        };
    var reader = new NoticeReader(stream, BOUNDARY.getBytes(UTF_8));
    var copied = new ByteArrayOutputStream();

    assertThat(reader.next(copied)).isEqualTo("0");
    assertThat(reader.next(copied)).isEqualTo("ready");
    assertThat(copied.toString(UTF_8)).isEqualTo(output);
  }
}
