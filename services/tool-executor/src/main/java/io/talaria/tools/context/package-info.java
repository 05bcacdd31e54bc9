/** Finds the instructions that a workspace holds for agents: AGENTS.md and its kin. */
@NullMarked
package io.talaria.tools.context;

import org.jspecify.annotations.NullMarked;
