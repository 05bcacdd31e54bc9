/** The guard between untrusted URLs and private networks. */
@NullMarked
package io.talaria.common.outbound;

import org.jspecify.annotations.NullMarked;
