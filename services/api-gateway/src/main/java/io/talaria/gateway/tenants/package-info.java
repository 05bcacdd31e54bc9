/** Tenants, their users and their keys, and the export and erasure of what they hold. */
@NullMarked
package io.talaria.gateway.tenants;

import org.jspecify.annotations.NullMarked;
