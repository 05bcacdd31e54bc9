package io.talaria.gateway.audit;

import com.fasterxml.jackson.databind.JsonNode;

/** An administrative action, or the answer to an approval, whose outcome is then the choice. */
public record AuditEntry(
    String id,
    String at,
    String tenant,
    String actor,
    String action,
    String target,
    String outcome,
    JsonNode details) {}
