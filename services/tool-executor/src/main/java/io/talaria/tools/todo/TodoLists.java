package io.talaria.tools.todo;

import static io.talaria.tools.ToolJson.MAPPER;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.talaria.common.db.Sql;
import io.talaria.proto.Caller;
import io.talaria.proto.SessionTodos;
import io.vertx.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Keeps the lists in Postgres. */
@Singleton
public final class TodoLists {
  private final Sql sql;

  TodoLists(Sql sql) {
    this.sql = sql;
  }

  TodoList read(Caller caller, String conversationId) {
    return sql.row(
            """
            select items, revision from tools.todos
            where (tenant, user_id, conversation_id) = ($1, $2, $3)
            """,
            caller.getTenant(),
            caller.getUser(),
            conversationId)
        .map(TodoLists::listOf)
        .orElse(TodoList.EMPTY);
  }

  /** If another writer comes between the read and the write, the change is made again on top. */
  TodoList change(Caller caller, String conversationId, UnaryOperator<TodoList> change) {
    while (true) {
      TodoList before = read(caller, conversationId);
      TodoList after = change.apply(before);
      if (after.equals(before) || save(caller, conversationId, after)) {
        return after;
      }
    }
  }

  private boolean save(Caller caller, String conversationId, TodoList list) {
    return sql.update(
            """
            insert into tools.todos as stored (tenant, user_id, conversation_id, revision, items)
            values ($1, $2, $3, $4, $5)
            on conflict (tenant, user_id, conversation_id) do update
              set revision = excluded.revision, items = excluded.items
              where stored.revision = excluded.revision - 1
            """,
            caller.getTenant(),
            caller.getUser(),
            conversationId,
            list.revision(),
            MAPPER.valueToTree(list.items()).toString())
        == 1;
  }

  public void export(Caller caller, Consumer<SessionTodos> sink) {
    String last = "";
    List<Row> page;
    do {
      page =
          sql.rows(
              """
              select conversation_id, items from tools.todos
              where tenant = $1 and user_id = $2 and conversation_id > $3
              order by conversation_id limit 50
              """,
              caller.getTenant(),
              caller.getUser(),
              last);
      for (Row row : page) {
        last = row.getString("conversation_id");
        sink.accept(
            SessionTodos.newBuilder().setSessionId(last).setTodos(row.getString("items")).build());
      }
    } while (!page.isEmpty());
  }

  public void forget(Caller caller, List<String> conversationIds) {
    sql.update(
        "delete from tools.todos where tenant = $1 and user_id = $2 and conversation_id = any($3)",
        caller.getTenant(),
        caller.getUser(),
        conversationIds.toArray(String[]::new));
  }

  public void forgetUser(Caller caller) {
    sql.update(
        "delete from tools.todos where tenant = $1 and user_id = $2",
        caller.getTenant(),
        caller.getUser());
  }

  private static TodoList listOf(Row row) {
    try {
      return new TodoList(
          List.of(MAPPER.readValue(row.getString("items"), TodoList.Item[].class)),
          row.getInteger("revision"));
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("A stored to-do list is not valid", e);
    }
  }
}
