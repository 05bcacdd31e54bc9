package io.talaria.orchestrator.events;

import io.talaria.proto.Draft;
import io.talaria.proto.Part;
import java.util.ArrayList;
import java.util.List;

/** The text and reasoning of a reply that is being written. */
public final class DraftText {
  private record Stretch(boolean reasoning, StringBuilder text) {}

  private final List<Stretch> stretches = new ArrayList<>();
  private int length;

  /** Adds a text or reasoning part, and ignores any other. */
  public void add(Part part) {
    String text = part.hasReasoning() ? part.getReasoning() : part.getText();
    if (text.isEmpty()) {
      return;
    }
    if (stretches.isEmpty() || stretches.getLast().reasoning != part.hasReasoning()) {
      stretches.add(new Stretch(part.hasReasoning(), new StringBuilder()));
    }
    stretches.getLast().text.append(text);
    length += text.length();
  }

  /** Adds what is new in a piece that may overlap. A piece beyond a gap is ignored. */
  void merge(Draft piece) {
    if (piece.getOffset() <= length) {
      of(piece.getPartsList()).from(length - piece.getOffset()).forEach(this::add);
    }
  }

  static DraftText of(List<Part> parts) {
    var draft = new DraftText();
    parts.forEach(draft::add);
    return draft;
  }

  public int length() {
    return length;
  }

  public List<Part> from(int offset) {
    var parts = new ArrayList<Part>();
    int skip = offset;
    for (Stretch stretch : stretches) {
      if (skip < stretch.text.length()) {
        String text = stretch.text.substring(Math.max(skip, 0));
        var part = Part.newBuilder();
        parts.add((stretch.reasoning ? part.setReasoning(text) : part.setText(text)).build());
      }
      skip -= stretch.text.length();
    }
    return parts;
  }
}
