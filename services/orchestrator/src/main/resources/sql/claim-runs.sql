-- Claims up to $2 runs of pool $1 for $3 seconds. The tenants that were served longest ago each get
-- an equal share, so one tenant's backlog holds up no other.
WITH ready AS NOT MATERIALIZED (
  SELECT r.id, r.tenant, r.seq
  FROM orchestrator.runs r
  JOIN orchestrator.sessions s ON (s.tenant, s.user_id, s.id) = (r.tenant, r.user_id, r.session_id)
  WHERE r.status = 'QUEUED' AND r.pool = $1
    AND (s.active_run_id = r.id OR (s.active_run_id IS NULL AND NOT EXISTS (
      SELECT FROM orchestrator.runs earlier
      WHERE (earlier.tenant, earlier.user_id, earlier.session_id) = (r.tenant, r.user_id, r.session_id)
        AND earlier.status = 'QUEUED' AND earlier.seq < r.seq)))
), turn AS (
  SELECT tenant FROM orchestrator.tenants t
  WHERE EXISTS (SELECT FROM ready WHERE ready.tenant = t.tenant)
  ORDER BY served_at LIMIT $2
  FOR NO KEY UPDATE SKIP LOCKED
), next AS (
  -- Locking rereads both rows, so what another commit may have changed is checked again.
  SELECT r.id, s.head_run_id
  FROM turn,
    LATERAL (
      SELECT id FROM ready WHERE ready.tenant = turn.tenant
      ORDER BY seq LIMIT $2 / (SELECT greatest(count(*), 1) FROM turn)) share
    JOIN orchestrator.runs r USING (id)
    JOIN orchestrator.sessions s ON (s.tenant, s.user_id, s.id) = (r.tenant, r.user_id, r.session_id)
  WHERE r.status = 'QUEUED' AND coalesce(s.active_run_id, r.id) = r.id
  FOR UPDATE OF r, s SKIP LOCKED
), run AS (
  UPDATE orchestrator.runs r SET
    status = 'RUNNING',
    epoch = epoch + 1,
    deadline = now() + make_interval(secs => $3),
    parent_id = CASE WHEN follows_head THEN next.head_run_id ELSE parent_id END,
    follows_head = false,
    updated_at = now()
  FROM next WHERE r.id = next.id
  RETURNING r.*
), session AS (
  UPDATE orchestrator.sessions s SET active_run_id = run.id, head_run_id = run.id
  FROM run
  WHERE (s.tenant, s.user_id, s.id) = (run.tenant, run.user_id, run.session_id)
    AND s.active_run_id IS NULL
), served AS (
  UPDATE orchestrator.tenants SET served_at = now() WHERE tenant IN (SELECT tenant FROM turn)
)
SELECT * FROM run
