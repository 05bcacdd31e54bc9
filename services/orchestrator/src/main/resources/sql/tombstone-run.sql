-- Erases run $1 but for its place in the chain, and returns the steps of those of its descendants
-- that hold a summary, which may repeat what it said.
WITH RECURSIVE later AS (
  SELECT id, tenant, user_id, session_id, summarised FROM orchestrator.runs WHERE id = $1
  UNION ALL
  SELECT r.id, r.tenant, r.user_id, r.session_id, r.summarised
  FROM later JOIN orchestrator.runs r ON r.parent_id = later.id
), tombstone AS (
  UPDATE orchestrator.runs SET
    deleted = true, spec = NULL, outcome = NULL, question = NULL, draft = NULL, inbox = '{}',
    inbox_taken = 0, summarised = false, messages = 0, transcript_digest = NULL,
    idempotency_key = NULL, request_digest = NULL
  WHERE id = $1
  RETURNING parent_id
), own_steps AS (
  DELETE FROM orchestrator.steps WHERE run_id = $1
), unsummarised AS (
  UPDATE orchestrator.runs SET summarised = false
  WHERE id IN (SELECT id FROM later WHERE summarised AND id <> $1)
), previews AS (
  UPDATE orchestrator.sessions s SET preview = '' FROM later
  WHERE (s.tenant, s.user_id) = (later.tenant, later.user_id)
    AND (s.id = later.session_id OR s.head_run_id = later.id)
    AND NOT EXISTS (
      SELECT FROM tombstone JOIN orchestrator.runs parent ON parent.id = tombstone.parent_id
      WHERE NOT parent.deleted)
)
SELECT run_id, index, body FROM orchestrator.steps
WHERE run_id IN (SELECT id FROM later WHERE summarised AND id <> $1)
