package io.talaria.tools.todo;

import io.talaria.tools.Access;
import io.talaria.tools.Call;
import io.talaria.tools.Tool;
import io.talaria.tools.todo.TodoList.Status;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

@Singleton
final class TodoTool implements Tool<TodoTool.Arguments> {
  record Arguments(@Nullable List<TodoList.Update> todos, boolean merge) {}

  record Answer(List<TodoList.Item> todos, int revision, Summary summary) {}

  record Summary(int total, long pending, long inProgress, long completed, long cancelled) {}

  private final TodoLists lists;

  TodoTool(TodoLists lists) {
    this.lists = lists;
  }

  @Override
  public String name() {
    return "todo";
  }

  @Override
  public Class<Arguments> argumentType() {
    return Arguments.class;
  }

  @Override
  public Access access(Arguments arguments) {
    return arguments.todos() == null ? Access.reads(name()) : Access.writes(name());
  }

  @Override
  public Answer run(Arguments arguments, Call call) {
    List<TodoList.Update> updates = arguments.todos();
    TodoList list =
        updates == null
            ? lists.read(call.caller(), call.conversationId())
            : lists.change(
                call.caller(),
                call.conversationId(),
                before -> before.updated(updates, arguments.merge()));
    return new Answer(
        list.items(),
        list.revision(),
        new Summary(
            list.items().size(),
            list.count(Status.PENDING),
            list.count(Status.IN_PROGRESS),
            list.count(Status.COMPLETED),
            list.count(Status.CANCELLED)));
  }
}
