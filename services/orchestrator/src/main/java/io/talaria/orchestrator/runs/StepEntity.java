package io.talaria.orchestrator.runs;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import io.talaria.orchestrator.OrchestratorSchema;
import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.Table;
import org.hibernate.annotations.Immutable;

@Entity
@Immutable
@Table(schema = OrchestratorSchema.NAME, name = "steps")
class StepEntity extends PanacheEntityBase {
  @Embeddable
  record Key(@Column(name = "run_id") String runId, @Column(name = "index") int place) {}

  @EmbeddedId Key key;

  String tenant;

  @Column(name = "user_id")
  String userId;

  byte[] body;
}
