/**
 * Talaria on one machine: the order of starting and stopping, and the two ways to run the services.
 */
@NullMarked
package io.talaria.standalone;

import org.jspecify.annotations.NullMarked;
