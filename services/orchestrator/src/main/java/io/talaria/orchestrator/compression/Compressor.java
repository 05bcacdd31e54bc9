package io.talaria.orchestrator.compression;

import io.talaria.common.problems.ProblemException;
import io.talaria.orchestrator.agents.AgentConfig;
import io.talaria.orchestrator.history.Steps;
import io.talaria.orchestrator.loop.Aide;
import io.talaria.orchestrator.loop.Journal;
import io.talaria.orchestrator.loop.Model;
import io.talaria.orchestrator.prompts.ModelRequests;
import io.talaria.proto.CompleteRequest;
import io.talaria.proto.Message;
import io.talaria.proto.ModelOptions;
import io.talaria.proto.ModelReply;
import java.util.List;
import java.util.function.Function;
import org.jboss.logging.Logger;

/** A model that summarises the history first when it has grown too long, or proves to be. */
public final class Compressor implements Model {
  private static final Logger LOG = Logger.getLogger(Compressor.class);
  private static final int MAX_PASSES = 3;
  private static final int MAX_TAIL_TOKENS = 20_000;
  private static final int USUAL_OUTPUT_TOKENS = 8_192;

  private final Function<CompleteRequest, ModelReply> model;
  private final ModelRequests requests;
  private final Journal journal;
  private final Aide aide;
  private final AgentConfig.Compression config;
  private final int window;
  private boolean summariserFailed;

  public Compressor(
      Function<CompleteRequest, ModelReply> model,
      ModelRequests requests,
      Journal journal,
      Aide aide,
      AgentConfig.Compression config,
      int window) {
    this.model = model;
    this.requests = requests;
    this.journal = journal;
    this.aide = aide;
    this.config = config;
    this.window = window;
  }

  @Override
  public ModelReply reply(ModelOptions options) {
    CompleteRequest request = requests.next(journal.history(), options);
    boolean due = config.enabled() && !summariserFailed && used(request) > budget(options);
    if (due && tryToCompress(request, 0)) {
      request = requests.next(journal.history(), options);
    }
    for (int pass = 1; ; pass++) {
      try {
        return model.apply(request);
      } catch (RuntimeException failure) {
        boolean mayHelp = config.enabled() && isOverflow(failure) && pass <= MAX_PASSES;
        if (!mayHelp || !tryToCompress(request, pass)) {
          throw failure;
        }
        request = requests.next(journal.history(), options);
      }
    }
  }

  /** For {@code /compress}. Returns what to tell the user. */
  public String compressNow() {
    CompleteRequest before = requests.next(journal.history(), ModelOptions.getDefaultInstance());
    if (!compress(before, 0)) {
      return "There is nothing to compress yet.";
    }
    CompleteRequest after = requests.next(journal.history(), ModelOptions.getDefaultInstance());
    return "Compressed the history from about %,d to %,d tokens. The originals are kept."
        .formatted(Tokens.estimate(before), Tokens.estimate(after));
  }

  static boolean isOverflow(RuntimeException failure) {
    return ProblemException.problemOf(failure)
        .filter(problem -> problem.getCode().equals("context_length_exceeded"))
        .isPresent();
  }

  private long used(CompleteRequest request) {
    return Tokens.calibrated(request, journal.history().all());
  }

  private long budget(ModelOptions options) {
    long output =
        options.hasMaxTokens() ? options.getMaxTokens() : Math.min(USUAL_OUTPUT_TOKENS, window / 8);
    return Math.min((long) (window * config.threshold()), window - Math.min(output, window / 2));
  }

  private boolean tryToCompress(CompleteRequest request, int pass) {
    try {
      return compress(request, pass);
    } catch (ProblemException failure) {
      summariserFailed = true;
      LOG.warnf("A summary failed, so its history stays whole: %s", failure.getMessage());
      journal.notice("warning", "The history could not be summarised. " + failure.getMessage());
      return false;
    }
  }

  private boolean compress(CompleteRequest request, int pass) {
    double estimatedPerReal = (double) Tokens.estimate(request) / Math.max(1, used(request));
    List<Message> messages = requests.conversation(journal.history());
    long tail = Math.min(MAX_TAIL_TOKENS, budget(request.getOptions()) / 4);
    tail = Math.min((long) (tail * estimatedPerReal), Tokens.estimate(messages) / 2);
    // Each overflow shows that the estimate was too low.
    Cut cut = Cut.of(messages, pass == MAX_PASSES ? 0 : tail >> pass);
    if (!cut.coversWork()) {
      return false;
    }
    journal.notice("compression", "Summarising the earlier part of this conversation.");
    long pieceChars = (long) (window / 2.0 * Tokens.BYTES_EACH * Math.max(0.5, estimatedPerReal));
    var summary = Summariser.summarise(aide, cut.covered(), pieceChars).addAllKept(cut.kept());
    journal.add(Steps.now().setSummary(summary).build());
    journal.commit();
    return true;
  }
}
