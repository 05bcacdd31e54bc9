/**
 * What a start needs from the machine: a locked home, free ports and supervised child processes.
 */
@NullMarked
package io.talaria.standalone.host;

import org.jspecify.annotations.NullMarked;
