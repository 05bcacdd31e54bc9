/** The record of what admins did, and of what users allowed the agent to do. */
@NullMarked
package io.talaria.gateway.audit;

import org.jspecify.annotations.NullMarked;
