/**
 * The harness for black-box tests: the packaged product in processes of its own, and clients for
 * it.
 */
@NullMarked
package io.talaria.systemtests;

import org.jspecify.annotations.NullMarked;
