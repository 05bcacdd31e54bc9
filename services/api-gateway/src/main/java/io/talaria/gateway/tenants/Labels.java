package io.talaria.gateway.tenants;

import io.talaria.gateway.http.Field;
import io.talaria.gateway.signin.Names;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what admins call their users and keys. */
final class Labels {
  private static final Pattern LABEL = Pattern.compile("[^\\p{Cc}\\p{Cs}]{0,200}");

  private Labels() {}

  static String userName(Field name) {
    return name.matching(
        Names.CHOSEN_USER, "1 to 128 letters, digits and '._@+-', not starting with a sign");
  }

  static String orEmpty(Field label) {
    return label.isPresent() ? label.matching(LABEL, "at most 200 printable characters") : "";
  }

  /** Null if a merge patch leaves the label alone. */
  static @Nullable String change(Field label) {
    return label.json().isMissingNode() ? null : orEmpty(label);
  }
}
