package io.talaria.tools.files;

import com.google.common.io.Files;
import io.talaria.tools.Call;
import io.talaria.tools.Command;
import io.talaria.tools.Fields;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Suggests what a model may have meant by a path that does not exist. */
final class SimilarFiles {
  private static final String LIST =
      "cd -- \"$1\" && shopt -s dotglob nullglob && printf '%s\\0' *";
  private static final int MAX_SUGGESTIONS = 5;
  private static final int TELLING_CHARS = 4;

  private SimilarFiles() {}

  static List<String> to(Snapshot missing, Call call) {
    int slash = missing.realPath().lastIndexOf('/') + 1;
    String wanted = stem(missing.realPath().substring(slash));
    Command list = Command.bash(LIST, List.of(missing.realPath().substring(0, slash)));
    var names = new Fields(call.sandbox().query(list).stdout());
    String directory = missing.path().substring(0, missing.path().lastIndexOf('/') + 1);
    var same = new ArrayList<String>();
    var alike = new ArrayList<String>();
    while (names.hasNext()) {
      String name = names.next();
      String stem = stem(name);
      if (stem.equals(wanted)) {
        same.add(directory + name);
      } else if (stem.regionMatches(0, wanted, 0, TELLING_CHARS)
          || (wanted.length() >= TELLING_CHARS && stem.contains(wanted))) {
        alike.add(directory + name);
      }
    }
    same.addAll(alike);
    return same.stream().limit(MAX_SUGGESTIONS).toList();
  }

  private static String stem(String name) {
    String stem = name.lastIndexOf('.') > 0 ? Files.getNameWithoutExtension(name) : name;
    return Normalizer.normalize(stem, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
  }
}
