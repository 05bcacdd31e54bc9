package io.talaria.sandbox.bubblewrap;

/**
 * What a sandbox may use.
 *
 * @param uid whom it runs as on the host if Talaria runs as root
 * @param processes counts threads too
 */
public record Confinement(int uid, int memoryMb, int processes) {
  long memoryBytes() {
    return memoryMb * 1024L * 1024;
  }
}
