/** What every route shares: JSON in and out, errors, limits and event streams. */
@NullMarked
package io.talaria.gateway.http;

import org.jspecify.annotations.NullMarked;
