package io.talaria.tools.files;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.google.common.io.Files;
import com.google.protobuf.ByteString;
import io.talaria.common.text.DecodedText;
import io.talaria.common.text.Excerpts;
import io.talaria.tools.Call;
import io.talaria.tools.FileScript;
import io.talaria.tools.Output;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Whether a file that was just written parses. It only informs: the write stands either way. */
record Lint(Status status, @Nullable String output) {
  enum Status {
    OK,
    ERROR,
    SKIPPED
  }

  private static final FileScript SYNTAX = new FileScript("syntax.bash");
  private static final int MAX_BYTES = 1 << 20;
  private static final int MAX_OUTPUT_CHARS = 1_000;
  private static final Lint PASSED = new Lint(Status.OK, null);
  private static final Lint NOT_CHECKED = new Lint(Status.SKIPPED, null);

  // tsconfig.json and its like have comments.
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_JAVA_COMMENTS).build();

  /** Null for a kind of file that has no check. */
  static @Nullable Lint of(String realPath, ByteString bytes, Call call) {
    if (bytes.size() > MAX_BYTES) {
      return null;
    }
    String language = Files.getFileExtension(realPath).toLowerCase(Locale.ROOT);
    return switch (language) {
      case "json" -> ofJson(DecodedText.decode(bytes.toByteArray()).text());
      case "py", "toml", "sh", "bash" -> inSandbox(language, realPath, call);
      default -> null;
    };
  }

  private static Lint ofJson(String text) {
    try (JsonParser parser = JSON.createParser(text)) {
      if (parser.nextToken() == null) {
        return failed("The file holds no value.");
      }
      return parser.skipChildren().nextToken() == null
          ? PASSED
          : failed("More follows the first value.");
    } catch (JsonProcessingException fault) {
      var place = fault.getLocation();
      return failed(
          (place == null ? "" : "line " + place.getLineNr() + ": ") + fault.getOriginalMessage());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Lint inSandbox(String language, String realPath, Call call) {
    Output checked;
    try {
      checked =
          call.sandbox()
              .query(
                  SYNTAX
                      .command(call, List.of(language, realPath))
                      .withTimeout(Duration.ofSeconds(10)));
    } catch (RuntimeException _) {
      return NOT_CHECKED; // The model must still hear that the write happened.
    }
    return switch (checked.exit().getCode()) {
      case 0 -> PASSED;
      case 1 -> failed(checked.stderr().toStringUtf8().strip());
      default -> NOT_CHECKED;
    };
  }

  private static Lint failed(String reason) {
    return new Lint(Status.ERROR, Excerpts.head(reason, MAX_OUTPUT_CHARS));
  }
}
