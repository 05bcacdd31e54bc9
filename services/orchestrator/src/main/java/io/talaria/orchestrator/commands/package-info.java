/** Slash commands, which every surface shares. */
@NullMarked
package io.talaria.orchestrator.commands;

import org.jspecify.annotations.NullMarked;
