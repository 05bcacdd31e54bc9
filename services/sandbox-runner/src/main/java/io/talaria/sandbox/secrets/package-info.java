/** Tenants' credentials: kept sealed, and opened only for the egress proxy. */
@NullMarked
package io.talaria.sandbox.secrets;

import org.jspecify.annotations.NullMarked;
