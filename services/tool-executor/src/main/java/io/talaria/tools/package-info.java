/** What a tool is, and what it is given for a call. The tools themselves are in packages below. */
@NullMarked
package io.talaria.tools;

import org.jspecify.annotations.NullMarked;
