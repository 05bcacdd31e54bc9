/** What a server says about itself: its health and what it can do. */
@NullMarked
package io.talaria.gateway.discovery;

import org.jspecify.annotations.NullMarked;
