/**
 * Sends the events that a service wrote to its outbox table, in the transaction that made them
 * true.
 */
@NullMarked
package io.talaria.common.outbox;

import org.jspecify.annotations.NullMarked;
