package io.talaria.gateway.signin;

import io.talaria.proto.Caller;
import jakarta.enterprise.context.RequestScoped;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Whom the current request is from. */
@RequestScoped
public class SignedIn {
  private @Nullable Caller caller;

  public Caller caller() {
    return Objects.requireNonNull(caller, "An open route has no caller");
  }

  void set(Caller caller) {
    this.caller = caller;
  }
}
