/** Sandboxes made of Linux namespaces. */
@NullMarked
package io.talaria.sandbox.bubblewrap;

import org.jspecify.annotations.NullMarked;
