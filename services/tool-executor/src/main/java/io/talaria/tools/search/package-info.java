/** Searches a workspace with ripgrep. */
@NullMarked
package io.talaria.tools.search;

import org.jspecify.annotations.NullMarked;
