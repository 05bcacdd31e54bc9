/** The tools that read, write and patch files, all through the sandbox. */
@NullMarked
package io.talaria.tools.files;

import org.jspecify.annotations.NullMarked;
