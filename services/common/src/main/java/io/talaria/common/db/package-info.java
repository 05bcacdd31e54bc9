/**
 * Postgres for blocking code: migrations, plain SQL for the way of a turn, and the one bridge to
 * Hibernate Reactive.
 */
@NullMarked
package io.talaria.common.db;

import org.jspecify.annotations.NullMarked;
