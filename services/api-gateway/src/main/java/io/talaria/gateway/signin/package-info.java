/** Establishes whom a request is from. */
@NullMarked
package io.talaria.gateway.signin;

import org.jspecify.annotations.NullMarked;
