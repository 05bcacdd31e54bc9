/** What a caller may do. */
@NullMarked
package io.talaria.common.callers;

import org.jspecify.annotations.NullMarked;
