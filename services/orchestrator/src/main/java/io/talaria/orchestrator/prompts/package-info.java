/** The system prompt and tool list, and keeping them fixed within a session. */
@NullMarked
package io.talaria.orchestrator.prompts;

import org.jspecify.annotations.NullMarked;
