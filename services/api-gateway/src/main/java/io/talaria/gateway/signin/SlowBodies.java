package io.talaria.gateway.signin;

import jakarta.ws.rs.ext.Provider;
import jakarta.ws.rs.ext.ReaderInterceptor;
import jakarta.ws.rs.ext.ReaderInterceptorContext;
import java.io.FilterInputStream;
import java.io.IOException;

/**
 * Confirms a sign-in when the body ends. Otherwise a request could be held open past its key's
 * revocation or its user's erasure, and finished afterwards.
 */
@Provider
public final class SlowBodies implements ReaderInterceptor {
  private final SignedIn signedIn;

  SlowBodies(SignedIn signedIn) {
    this.signedIn = signedIn;
  }

  @Override
  public Object aroundReadFrom(ReaderInterceptorContext context) throws IOException {
    context.setInputStream(
        new FilterInputStream(context.getInputStream()) {
          @Override
          public int read() throws IOException {
            return confirmedAtEnd(super.read());
          }

          @Override
          public int read(byte[] bytes, int offset, int length) throws IOException {
            return confirmedAtEnd(super.read(bytes, offset, length));
          }
        });
    return context.proceed();
  }

  private int confirmedAtEnd(int read) {
    if (read < 0) {
      signedIn.confirm();
    }
    return read;
  }
}
