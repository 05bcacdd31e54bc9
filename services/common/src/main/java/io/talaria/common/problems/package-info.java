/** How a refusal or failure is raised in one service and understood in another. */
@NullMarked
package io.talaria.common.problems;

import org.jspecify.annotations.NullMarked;
