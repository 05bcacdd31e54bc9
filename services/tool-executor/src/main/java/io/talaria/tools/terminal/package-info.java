/** The terminal and process tools. All that they remember is kept inside the sandbox. */
@NullMarked
package io.talaria.tools.terminal;

import org.jspecify.annotations.NullMarked;
