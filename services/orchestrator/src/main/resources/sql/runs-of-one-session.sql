-- The runs that go when session $3 does: its own, and those whose session is gone already,
-- but none that another session still has in its history.
WITH RECURSIVE candidates AS (
  SELECT id, parent_id FROM orchestrator.runs
  WHERE tenant = $1 AND user_id = $2 AND session_id IN ($3, '')
), needed AS (
  SELECT id, parent_id FROM candidates c
  WHERE EXISTS (SELECT FROM orchestrator.sessions s WHERE s.head_run_id = c.id AND s.id <> $3)
    OR EXISTS (
      SELECT FROM orchestrator.runs child
      WHERE child.parent_id = c.id AND child.session_id NOT IN ($3, ''))
  UNION
  SELECT r.id, r.parent_id FROM needed JOIN orchestrator.runs r ON r.id = needed.parent_id
)
SELECT id FROM candidates EXCEPT SELECT id FROM needed
