/** Running and killing commands, built once on the shells that any backend offers. */
@NullMarked
package io.talaria.sandbox.exec;

import org.jspecify.annotations.NullMarked;
