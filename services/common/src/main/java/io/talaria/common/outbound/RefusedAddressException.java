package io.talaria.common.outbound;

import java.io.IOException;

/** A host leads somewhere that untrusted requests may not go. The message is fit to show. */
public final class RefusedAddressException extends IOException {
  RefusedAddressException(String message) {
    super(message);
  }
}
