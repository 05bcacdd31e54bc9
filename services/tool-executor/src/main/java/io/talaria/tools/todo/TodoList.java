package io.talaria.tools.todo;

import static java.util.Objects.requireNonNullElse;

import io.talaria.tools.ToolFailure;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A conversation's tasks, in order. The revision counts the changes made to them. */
record TodoList(List<Item> items, int revision) {
  static final TodoList EMPTY = new TodoList(List.of(), 0);

  private static final int MAX_ITEMS = 256;
  private static final int MAX_ID_CHARS = 200;
  private static final int MAX_CONTENT_CHARS = 4_000;

  enum Status {
    PENDING,
    IN_PROGRESS,
    COMPLETED,
    CANCELLED
  }

  record Item(String id, String content, Status status, @Nullable String parent) {}

  /** What is left out stays as it was. An empty parent takes the item out of its parent. */
  record Update(
      String id, @Nullable String content, @Nullable Status status, @Nullable String parent) {}

  TodoList updated(List<Update> updates, boolean merge) {
    var byId = new LinkedHashMap<String, Item>();
    if (merge) {
      items.forEach(item -> byId.put(item.id(), item));
    }
    var seen = new HashSet<String>();
    for (Update update : updates) {
      if (!seen.add(update.id())) {
        throw refusal(update.id(), "is given twice");
      }
      Item fresh = new Item(update.id(), "", Status.PENDING, null);
      byId.put(update.id(), applied(update, byId.getOrDefault(update.id(), fresh)));
      if (byId.size() > MAX_ITEMS) {
        throw refusal(update.id(), "is beyond the limit of " + MAX_ITEMS + " items");
      }
    }
    byId.values().forEach(item -> checkAncestry(item, byId));
    List<Item> next = List.copyOf(byId.values());
    return next.equals(items) ? this : new TodoList(next, revision + 1);
  }

  long count(Status status) {
    return items.stream().filter(item -> item.status() == status).count();
  }

  private static Item applied(Update update, Item old) {
    String content = requireNonNullElse(update.content(), old.content());
    if (old.id().isBlank() || old.id().length() > MAX_ID_CHARS) {
      throw refusal(old.id(), "needs an id of 1 to " + MAX_ID_CHARS + " characters");
    }
    if (content.isBlank() || content.length() > MAX_CONTENT_CHARS) {
      throw refusal(old.id(), "needs a content of 1 to " + MAX_CONTENT_CHARS + " characters");
    }
    String parent = update.parent() == null ? old.parent() : update.parent();
    return new Item(
        old.id(),
        content,
        requireNonNullElse(update.status(), old.status()),
        "".equals(parent) ? null : parent);
  }

  private static void checkAncestry(Item item, Map<String, Item> byId) {
    String parent = item.parent();
    for (int depth = 0; parent != null; depth++) {
      Item ancestor = byId.get(parent);
      if (ancestor == null) {
        throw refusal(parent, "is named as a parent, but is not in the list");
      }
      if (depth > byId.size()) {
        throw refusal(parent, "is its own ancestor");
      }
      parent = ancestor.parent();
    }
  }

  private static ToolFailure refusal(String id, String fault) {
    return new ToolFailure("The list was not changed: item '%s' %s.".formatted(id, fault));
  }
}
