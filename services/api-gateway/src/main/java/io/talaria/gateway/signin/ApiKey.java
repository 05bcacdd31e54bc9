package io.talaria.gateway.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;

/** A key in the clear, which exists only in the requests and the one answer that carry it. */
public final class ApiKey {
  private static final String PREFIX = "tal_";
  private static final int RANDOM_BYTES = 32;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final String text;

  private ApiKey(String text) {
    this.text = text;
  }

  public static ApiKey random() {
    byte[] secret = new byte[RANDOM_BYTES];
    RANDOM.nextBytes(secret);
    return new ApiKey(PREFIX + HexFormat.of().formatHex(secret));
  }

  static Optional<ApiKey> parse(String token) {
    return token.startsWith(PREFIX) && token.length() == PREFIX.length() + 2 * RANDOM_BYTES
        ? Optional.of(new ApiKey(token))
        : Optional.empty();
  }

  public String reveal() {
    return text;
  }

  public String hint() {
    return text.substring(text.length() - 4);
  }

  /** A fast hash is enough, since 256 random bits cannot be guessed. */
  public byte[] digest() {
    return Hashing.sha256().hashString(text, UTF_8).asBytes();
  }
}
