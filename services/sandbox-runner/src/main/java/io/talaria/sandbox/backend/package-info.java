/** What a kind of sandbox has to offer, and what the kinds on this host share. */
@NullMarked
package io.talaria.sandbox.backend;

import org.jspecify.annotations.NullMarked;
