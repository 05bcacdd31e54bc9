/** Which providers exist, which are set up, and what a model name stands for. */
@NullMarked
package io.talaria.providers.catalogue;

import org.jspecify.annotations.NullMarked;
