/** The to-do list that a model keeps for each conversation. */
@NullMarked
package io.talaria.tools.todo;

import org.jspecify.annotations.NullMarked;
