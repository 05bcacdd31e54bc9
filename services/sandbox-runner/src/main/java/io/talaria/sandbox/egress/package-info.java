/** The HTTP proxy that is an isolated sandbox's only way out. */
@NullMarked
package io.talaria.sandbox.egress;

import org.jspecify.annotations.NullMarked;
