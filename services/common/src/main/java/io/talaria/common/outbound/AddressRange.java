package io.talaria.common.outbound;

import java.math.BigInteger;
import java.net.InetAddress;

/** A block of addresses in CIDR notation, or a single one. */
record AddressRange(InetAddress base, int prefixBits) {
  /**
   * @throws IllegalArgumentException if the text is neither. Names are not looked up.
   */
  static AddressRange parse(String text) {
    int slash = text.indexOf('/');
    var base = InetAddress.ofLiteral(slash < 0 ? text : text.substring(0, slash));
    int width = base.getAddress().length * 8;
    int prefixBits = slash < 0 ? width : Integer.parseInt(text.substring(slash + 1));
    if (prefixBits < 0 || prefixBits > width) {
      throw new IllegalArgumentException("The prefix must be from 0 to " + width);
    }
    return new AddressRange(base, prefixBits);
  }

  boolean contains(InetAddress address) {
    byte[] ours = base.getAddress();
    byte[] theirs = address.getAddress();
    return ours.length == theirs.length
        && new BigInteger(1, ours).xor(new BigInteger(1, theirs)).bitLength()
            <= ours.length * 8 - prefixBits;
  }
}
