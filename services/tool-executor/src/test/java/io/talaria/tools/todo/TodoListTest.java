package io.talaria.tools.todo;

import static io.talaria.tools.todo.TodoList.Status.COMPLETED;
import static io.talaria.tools.todo.TodoList.Status.PENDING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.talaria.tools.todo.TodoList.Item;
import io.talaria.tools.todo.TodoList.Update;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TodoListTest {
  private final TodoList list =
      TodoList.EMPTY.updated(
          List.of(new Update("1", "Plan", null, null), new Update("2", "Build", null, "1")), false);

  @Test
  void aMergeChangesOnlyWhatItNames() {
    TodoList merged =
        list.updated(
            List.of(new Update("3", "Ship", null, null), new Update("2", null, COMPLETED, null)),
            true);

    assertThat(merged.items())
        .containsExactly(
            new Item("1", "Plan", PENDING, null),
            new Item("2", "Build", COMPLETED, "1"),
            new Item("3", "Ship", PENDING, null));
    assertThat(merged.revision()).isEqualTo(2);
  }

  @Test
  void aChangeThatChangesNothingIsNoRevision() {
    assertThat(list.updated(List.of(new Update("1", "Plan", null, null)), true)).isEqualTo(list);
  }

  @Test
  void anUnsoundListIsRefused() {
    assertRefused("content", new Update("3", null, COMPLETED, null));
    assertRefused("content", new Update("3", "x".repeat(4_001), null, null));
    assertRefused("not in the list", new Update("3", "Ship", null, "9"));
    assertRefused("own ancestor", new Update("1", null, null, "2"));
    assertRefused("twice", new Update("1", "A", null, null), new Update("1", "B", null, null));
    assertRefused(
        "256",
        IntStream.range(0, 257)
            .mapToObj(i -> new Update("n" + i, "Task", null, null))
            .toArray(Update[]::new));
  }

  private void assertRefused(String reason, Update... updates) {
    assertThatThrownBy(() -> list.updated(List.of(updates), true)).hasMessageContaining(reason);
  }
}
