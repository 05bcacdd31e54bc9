package io.talaria.tools.calls;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.talaria.tools.Access;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  @Provide
  Arbitrary<List<Access>> replies() {
    Arbitrary<String> paths = Arbitraries.of("a", "./a", "src/a", "/workspace/b", "../b", "c");
    return Arbitraries.oneOf(
            paths.map(Access::readsFile),
            paths.list().ofMinSize(1).ofMaxSize(2).map(Access::writesFiles),
            Arbitraries.of(
                Access.READS_WORKSPACE,
                Access.WRITES_WORKSPACE,
                Access.reads("todo"),
                Access.writes("todo")))
        .list()
        .ofMaxSize(30);
  }

  @Property(seed = "1", tries = 200)
  void aCallStartsOnlyAfterTheEarlierOnesThatItConflictsWith(
      @ForAll("replies") List<Access> calls) {
    var clock = new AtomicInteger();
    int[] started = new int[calls.size()];
    int[] ended = new int[calls.size()];
    var schedule = new Schedule();
    for (int i = 0; i < calls.size(); i++) {
      int call = i;
      schedule.add(
          calls.get(call),
          () -> {
            started[call] = clock.incrementAndGet();
            Thread.yield();
            ended[call] = clock.incrementAndGet();
          });
    }
    schedule.await();

    assertThat(clock).hasValue(2 * calls.size());
    for (int later = 0; later < calls.size(); later++) {
      for (int earlier = 0; earlier < later; earlier++) {
        if (calls.get(later).conflictsWith(calls.get(earlier))) {
          assertThat(started[later]).isGreaterThan(ended[earlier]);
        }
      }
    }
  }

  @Test
  void writesToDifferentFilesRunSideBySide() {
    var second = new CompletableFuture<Void>().orTimeout(30, SECONDS);
    var schedule = new Schedule();
    schedule.add(Access.writesFiles(List.of("a.txt")), second::join);
    schedule.add(Access.writesFiles(List.of("b.txt")), () -> second.complete(null));
    schedule.await();

    assertThat(second).isCompleted();
  }

  @Test
  void pathsThatMayNameOneFileConflict() {
    Access write = Access.writesFiles(List.of("src/Main.java"));

    assertThat(
            List.of("Main.java", "/workspace/src/main.java", "../src/./Main.java", "~/Main.java"))
        .allMatch(path -> write.conflictsWith(Access.readsFile(path)));
    assertThat(write.conflictsWith(Access.READS_WORKSPACE)).isTrue();
    assertThat(write.conflictsWith(Access.readsFile("test/Main.java"))).isFalse();
    assertThat(write.conflictsWith(Access.writes("todo"))).isFalse();
  }

  @Test
  void aCallDoesNotOvertakeOneWhoseStartCouldNotBeRecorded() {
    var ran = new AtomicBoolean();
    var schedule = new Schedule();
    schedule.add(
        Access.WRITES_WORKSPACE,
        () -> {
          throw new IllegalStateException("no database");
        });
    schedule.add(Access.READS_WORKSPACE, () -> ran.set(true));

    assertThatThrownBy(schedule::await).hasMessage("no database");
    assertThat(ran).isFalse();
  }
}
