package io.talaria.tools.edits;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a V4A patch does to one file. */
public sealed interface Operation {
  String path();

  record Add(String path, String content) implements Operation {}

  record Delete(String path) implements Operation {}

  record Update(String path, @Nullable String movedTo, List<Hunk> hunks) implements Operation {}
}
