/** Hermes's Runs API: start a turn, and follow or steer it from anywhere. */
@NullMarked
package io.talaria.gateway.runs;

import org.jspecify.annotations.NullMarked;
