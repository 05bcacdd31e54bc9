/** Sandboxes that are pods, each with a volume, in a namespace for each tenant. */
@NullMarked
package io.talaria.sandbox.kubernetes;

import org.jspecify.annotations.NullMarked;
