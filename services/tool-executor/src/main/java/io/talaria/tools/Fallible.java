package io.talaria.tools;

/** A tool's result that can count as a failed call without having an {@code error}. */
public interface Fallible {
  boolean failed();
}
