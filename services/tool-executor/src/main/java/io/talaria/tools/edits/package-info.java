/** Works out where a replacement or a patch applies, and which bytes it changes. Does no I/O. */
@NullMarked
package io.talaria.tools.edits;

import org.jspecify.annotations.NullMarked;
