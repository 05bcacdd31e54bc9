package io.talaria.sandbox.kubernetes;

import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodStatus;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a pod's status comes to. The user reads the reasons. */
sealed interface PodState {
  Set<String> HOPELESS =
      Set.of(
          "ErrImagePull",
          "ImagePullBackOff",
          "InvalidImageName",
          "ErrImageNeverPull",
          "CreateContainerConfigError");

  record Running() implements PodState {}

  /** Also a pod that fits no node, since an autoscaler may yet add one. */
  record Waiting(String reason) implements PodState {}

  record Ended(String reason) implements PodState {}

  record Leaving() implements PodState {}

  static PodState of(Pod pod) {
    if (pod.isMarkedForDeletion()) {
      return new Leaving();
    }
    PodStatus status = Objects.requireNonNullElseGet(pod.getStatus(), PodStatus::new);
    List<ContainerState> containers =
        Stream.concat(
                status.getInitContainerStatuses().stream(), status.getContainerStatuses().stream())
            .map(ContainerStatus::getState)
            .filter(Objects::nonNull)
            .toList();
    for (ContainerState container : containers) {
      var waiting = container.getWaiting();
      if (waiting != null && HOPELESS.contains(String.valueOf(waiting.getReason()))) {
        String image = pod.getSpec().getContainers().getFirst().getImage();
        return new Ended(
            "its image %s cannot be used (%s)"
                .formatted(image, words(Stream.of(waiting.getReason(), waiting.getMessage()))));
      }
      var ended = container.getTerminated();
      if (ended != null && !Objects.equals(ended.getExitCode(), 0)) {
        return new Ended(
            "its container failed (%s)"
                .formatted(words(Stream.of(ended.getReason(), ended.getMessage()))));
      }
    }
    return switch (String.valueOf(status.getPhase())) {
      case "Running" -> new Running();
      case "Failed", "Succeeded" ->
          new Ended(
              "its pod ended (%s)"
                  .formatted(
                      words(
                          Stream.of(status.getPhase(), status.getReason(), status.getMessage()))));
      default -> new Waiting(whyPending(status));
    };
  }

  private static String whyPending(PodStatus status) {
    return status.getConditions().stream()
        .filter(it -> "PodScheduled".equals(it.getType()) && "False".equals(it.getStatus()))
        .map(
            it ->
                "no node can take its pod (%s)"
                    .formatted(words(Stream.of(it.getReason(), it.getMessage()))))
        .findFirst()
        .orElse("its pod is still waiting for its image or its volume");
  }

  private static String words(Stream<String> parts) {
    return parts.filter(Objects::nonNull).map(String::strip).collect(Collectors.joining(": "));
  }
}
