/** Commands run straight on this host, with no isolation. */
@NullMarked
package io.talaria.sandbox.local;

import org.jspecify.annotations.NullMarked;
