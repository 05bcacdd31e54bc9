/** Encrypts what must be stored and read again, under the installation's master key. */
@NullMarked
package io.talaria.common.secrets;

import org.jspecify.annotations.NullMarked;
