/** Reads users' text files in whatever encoding they were saved, and edits them in place. */
@NullMarked
package io.talaria.common.text;

import org.jspecify.annotations.NullMarked;
