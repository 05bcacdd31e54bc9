/** {@code make demo}: a scripted model fixes a failing script through the real product. */
@NullMarked
package io.talaria.systemtests.demo;

import org.jspecify.annotations.NullMarked;
