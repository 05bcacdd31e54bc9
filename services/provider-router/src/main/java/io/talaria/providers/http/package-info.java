/** Streaming HTTP for transports: the connection pool, proxies, events and error bodies. */
@NullMarked
package io.talaria.providers.http;

import org.jspecify.annotations.NullMarked;
