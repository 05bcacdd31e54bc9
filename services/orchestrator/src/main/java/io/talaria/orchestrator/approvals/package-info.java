/** Whether a tool call may run: dangerous commands, the user's consent, and the clarify tool. */
@NullMarked
package io.talaria.orchestrator.approvals;

import org.jspecify.annotations.NullMarked;
