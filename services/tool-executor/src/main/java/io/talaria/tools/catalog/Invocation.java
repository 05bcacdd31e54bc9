package io.talaria.tools.catalog;

import io.talaria.tools.Access;
import io.talaria.tools.Call;
import java.util.function.Function;

/** A tool with checked arguments, ready to run. */
public record Invocation(Access access, Function<Call, Record> work) {}
