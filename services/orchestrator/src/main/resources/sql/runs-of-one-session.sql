-- The runs that go when session $3 does: its own, and ancestors whose session is gone already,
-- but none that another session still has in its history.
WITH RECURSIVE reached AS (
  SELECT id, parent_id, session_id FROM orchestrator.runs
  WHERE (tenant, user_id, session_id) = ($1, $2, $3)
  UNION
  SELECT r.id, r.parent_id, r.session_id
  FROM orchestrator.sessions s JOIN orchestrator.runs r ON r.id = s.head_run_id
  WHERE (s.tenant, s.user_id, s.id) = ($1, $2, $3)
  UNION
  SELECT r.id, r.parent_id, r.session_id FROM reached JOIN orchestrator.runs r ON r.id = reached.parent_id
), candidates AS (
  SELECT id, parent_id FROM reached
  WHERE session_id = $3 OR NOT EXISTS (
    SELECT FROM orchestrator.sessions s WHERE (s.tenant, s.user_id, s.id) = ($1, $2, reached.session_id))
), needed AS (
  SELECT id, parent_id FROM candidates c
  WHERE EXISTS (SELECT FROM orchestrator.sessions s WHERE s.head_run_id = c.id AND s.id <> $3)
    OR EXISTS (
      SELECT FROM orchestrator.runs child
      WHERE child.parent_id = c.id AND child.id NOT IN (SELECT id FROM candidates))
  UNION
  SELECT r.id, r.parent_id FROM needed JOIN orchestrator.runs r ON r.id = needed.parent_id
)
SELECT id FROM candidates EXCEPT SELECT id FROM needed
