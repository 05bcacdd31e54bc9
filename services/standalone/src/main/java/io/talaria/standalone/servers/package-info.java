/** The embedded Postgres, Redis and Kafka. */
@NullMarked
package io.talaria.standalone.servers;

import org.jspecify.annotations.NullMarked;
