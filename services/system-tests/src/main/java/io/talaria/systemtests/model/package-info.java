/** A stand-in for a model provider, which answers Chat Completions requests from scripts. */
@NullMarked
package io.talaria.systemtests.model;

import org.jspecify.annotations.NullMarked;
