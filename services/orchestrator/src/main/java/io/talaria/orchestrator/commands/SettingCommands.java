package io.talaria.orchestrator.commands;

import io.talaria.orchestrator.approvals.Consents;
import io.talaria.orchestrator.prompts.ModelCatalogue;
import io.talaria.orchestrator.sessions.SessionTexts;
import io.talaria.proto.ModelDescription;
import io.talaria.proto.SessionSettings;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Set;

/** The commands that show a setting, or with an argument change it. */
@Singleton
final class SettingCommands {
  private final ModelCatalogue models;
  private final Consents consents;

  SettingCommands(ModelCatalogue models, Consents consents) {
    this.models = models;
    this.consents = consents;
  }

  Effect title(Scene scene, String wanted) {
    if (wanted.isEmpty()) {
      String title = scene.session().getSettings().getTitle();
      return Effect.say(scene, title.isEmpty() ? "This session has no title." : "Title: " + title);
    }
    String title = SessionTexts.line("title", wanted);
    return change(scene, "Title set: " + title, SessionSettings.newBuilder().setTitle(title));
  }

  Effect model(Scene scene, String wanted) {
    if (wanted.isEmpty()) {
      return Effect.say(
          scene, "Model: " + modelOf(scene, scene.session().getSettings().getModel()));
    }
    String model = wanted.equals("default") ? "" : SessionTexts.line("model", wanted);
    return change(
        scene,
        "This session now uses " + modelOf(scene, model) + ".",
        SessionSettings.newBuilder().setModel(model));
  }

  Effect personality(Scene scene, String wanted) {
    Set<String> names = scene.agent().config().personalities().keySet();
    if (names.contains(wanted) || wanted.equals("none") || wanted.equals("default")) {
      var setting =
          SessionSettings.newBuilder().setPersonality(names.contains(wanted) ? wanted : "");
      return change(scene, "Personality set: " + wanted, setting);
    }
    String current = scene.session().getSettings().getPersonality();
    return Effect.say(
        scene,
        "%sPersonality: %s. Choose from: %s, none."
            .formatted(
                wanted.isEmpty() ? "" : "There is no such personality. ",
                current.isEmpty() ? "none" : current,
                String.join(", ", names)));
  }

  Effect approvals(Scene scene, String action) {
    String agent = scene.agent().name();
    if (action.equals("clear")) {
      return new Effect.Answer(
          "Withdrew all that you had approved for this agent.",
          scene.head(),
          session -> consents.withdraw(session.transaction(), scene.caller(), agent));
    }
    List<String> standing = consents.standing(scene.caller(), agent, scene.session().getId());
    return Effect.say(
        scene,
        standing.isEmpty()
            ? "You have approved nothing for good."
            : "Approved: %s. `/approvals clear` withdraws them."
                .formatted(String.join(", ", standing)));
  }

  String modelOf(Scene scene, String override) {
    ModelDescription model =
        models.describe(
            scene.caller(), override.isEmpty() ? scene.agent().config().model() : override);
    return model.getProvider() + ":" + model.getModel();
  }

  private static Effect change(Scene scene, String text, SessionSettings.Builder settings) {
    return new Effect.Answer(text, scene.head(), session -> session.apply(settings.build()));
  }
}
