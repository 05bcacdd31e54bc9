package io.talaria.tools.terminal;

import com.google.protobuf.ByteString;
import io.talaria.tools.Access;
import io.talaria.tools.Call;
import io.talaria.tools.Tool;
import io.talaria.tools.ToolFailure;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Watches, feeds and kills the background processes that the terminal has started. */
@Singleton
final class ProcessTool implements Tool<ProcessTool.Arguments> {
  private static final int PREVIEW_BYTES = 2_000;
  private static final int OUTCOME_BYTES = 10_000;

  enum Action {
    LIST,
    POLL,
    LOG,
    WAIT,
    KILL,
    WRITE,
    SUBMIT,
    CLOSE
  }

  record Arguments(
      Action action,
      @Nullable String sessionId,
      String data,
      long timeout,
      @Nullable Integer offset,
      int limit) {
    String job() {
      if (sessionId == null) {
        throw new ToolFailure("This action needs the session_id of a background process.");
      }
      return sessionId;
    }
  }

  record Listing(List<Job> processes) {}

  record Log(String sessionId, Job.Status status, String output, int totalLines, String showing) {}

  record Outcome(
      String sessionId,
      String status,
      @Nullable Integer exitCode,
      String output,
      @Nullable String hint) {}

  record Sent(String status, @Nullable Integer bytesWritten) {}

  @Override
  public String name() {
    return "process";
  }

  @Override
  public Class<Arguments> argumentType() {
    return Arguments.class;
  }

  @Override
  public Access access(Arguments arguments) {
    return switch (arguments.action()) {
      case LIST, POLL, LOG -> Access.READS_WORKSPACE;
      // The calls after a wait expect the files that the process writes.
      case WAIT, KILL, WRITE, SUBMIT, CLOSE -> Access.WRITES_WORKSPACE;
    };
  }

  @Override
  public Record run(Arguments arguments, Call call) {
    var jobs = new Jobs(call.sandbox());
    return switch (arguments.action()) {
      case LIST -> new Listing(jobs.list());
      case POLL -> jobs.find(arguments.job(), PREVIEW_BYTES);
      case LOG -> log(jobs.find(arguments.job(), Jobs.LOG_BYTES), arguments);
      case WAIT -> await(jobs, arguments);
      case KILL -> {
        Job job = jobs.kill(arguments.job(), PREVIEW_BYTES);
        yield outcome(job, job.status() == Job.Status.KILLED ? "killed" : "already_exited", null);
      }
      case WRITE -> write(jobs, arguments.job(), arguments.data());
      case SUBMIT -> write(jobs, arguments.job(), arguments.data() + "\n");
      case CLOSE -> {
        jobs.closeInput(arguments.job());
        yield new Sent("ok", null);
      }
    };
  }

  private static Outcome await(Jobs jobs, Arguments arguments) {
    long seconds = Math.min(arguments.timeout(), TerminalTool.MAX_BLOCKING_SECONDS);
    Job job = jobs.await(arguments.job(), OUTCOME_BYTES, Duration.ofSeconds(seconds));
    return switch (job.status()) {
      case RUNNING -> outcome(job, "timeout", "It is still running after " + seconds + " s.");
      case LOST -> outcome(job, "lost", "It ended with no exit code, as when a sandbox restarts.");
      case EXITED, KILLED -> outcome(job, job.status().name().toLowerCase(Locale.ROOT), null);
    };
  }

  private static Log log(Job job, Arguments arguments) {
    List<String> lines = job.outputPreview().lines().toList();
    int skipped =
        arguments.offset() == null ? lines.size() - arguments.limit() : arguments.offset();
    int from = Math.clamp(skipped, 0, lines.size());
    int to = from + Math.min(arguments.limit(), lines.size() - from);
    return new Log(
        job.sessionId(),
        job.status(),
        String.join("\n", lines.subList(from, to)),
        lines.size(),
        from == to ? "no lines" : "lines %d to %d".formatted(from + 1, to));
  }

  private static Sent write(Jobs jobs, String id, String text) {
    var data = ByteString.copyFromUtf8(text);
    jobs.write(id, data);
    return new Sent("ok", data.size());
  }

  private static Outcome outcome(Job job, String status, @Nullable String hint) {
    return new Outcome(job.sessionId(), status, job.exitCode(), job.outputPreview(), hint);
  }
}
