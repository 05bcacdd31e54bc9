/** The routes by which admins register credentials that agents can use but not read. */
@NullMarked
package io.talaria.gateway.secrets;

import org.jspecify.annotations.NullMarked;
