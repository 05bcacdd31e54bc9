-- Every bytea that is not a digest holds the protobuf message named beside it.

CREATE TABLE tenants (
  tenant text PRIMARY KEY,
  pool text NOT NULL DEFAULT 'default',
  -- When a worker last took a run of its from the queue.
  served_at timestamptz NOT NULL DEFAULT 'epoch',
  -- NULL for the installation's default.
  max_concurrent_runs integer,
  -- Its creation or the last erasure of one of its users. What was cached earlier may be gone.
  erased_at timestamptz NOT NULL DEFAULT clock_timestamp()
);

CREATE TABLE agents (
  tenant text NOT NULL REFERENCES tenants ON DELETE CASCADE,
  name text NOT NULL,
  -- Who saved it last.
  user_id text NOT NULL,
  config text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  updated_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (tenant, name)
);

INSERT INTO tenants (tenant) VALUES ('default');
INSERT INTO agents (tenant, name, user_id, config) VALUES ('default', 'hermes-agent', '', '{}');

CREATE TABLE sessions (
  tenant text NOT NULL,
  user_id text NOT NULL,
  id text NOT NULL,
  agent text NOT NULL,
  source text NOT NULL,
  -- The newest run of its history.
  head_run_id text,
  -- The one run that is running or parked, or waits to be resumed.
  active_run_id text,
  -- Differs from the active run when others may be queued behind it.
  last_accepted_run_id text,
  -- The run or slash command that had the last word.
  last_ended_run_id text,
  parent_session_id text,
  title text,
  preview text NOT NULL DEFAULT '',
  model text NOT NULL DEFAULT '',
  system_prompt text NOT NULL DEFAULT '',
  personality text NOT NULL DEFAULT '',
  pinned boolean NOT NULL DEFAULT false,
  archived boolean NOT NULL DEFAULT false,
  hidden boolean NOT NULL DEFAULT false,
  unread boolean NOT NULL DEFAULT false,
  -- Made for runs that are not to be stored, and never listed.
  ephemeral boolean NOT NULL DEFAULT false,
  end_reason text,
  ended_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(),
  last_active timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (tenant, user_id, id)
);

CREATE INDEX sessions_by_activity ON sessions (tenant, user_id, pinned DESC, last_active DESC);
CREATE INDEX sessions_by_head ON sessions (head_run_id);

CREATE TABLE runs (
  id text PRIMARY KEY,
  seq bigint GENERATED ALWAYS AS IDENTITY,
  tenant text NOT NULL,
  user_id text NOT NULL,
  capabilities text[] NOT NULL,
  -- Empty once its session is deleted, while a fork still has it in its history.
  session_id text NOT NULL,
  agent text NOT NULL,
  parent_id text,
  -- True until the claim that gives it the session's head as its parent.
  follows_head boolean NOT NULL DEFAULT false,
  -- A slash command answered at once, or the receipt for a typed answer. No history holds it.
  aside boolean NOT NULL DEFAULT false,
  spec bytea, -- RunSpec
  status text NOT NULL
    CHECK (status IN ('QUEUED', 'RUNNING', 'PARKED', 'COMPLETED', 'FAILED', 'CANCELLED')),
  pool text NOT NULL,
  -- Rises with each claim. Every write by a worker names the epoch that it holds.
  epoch bigint NOT NULL DEFAULT 0,
  -- The end of the lease while running, and of the question's time while parked.
  deadline timestamptz,
  lost_leases integer NOT NULL DEFAULT 0,
  stop_requested boolean NOT NULL DEFAULT false,
  -- Steps that others have left for the worker, and how many of them it has taken.
  inbox bytea[] NOT NULL DEFAULT '{}', -- Step
  inbox_taken integer NOT NULL DEFAULT 0,
  draft bytea, -- Draft
  question bytea, -- Question
  outcome bytea, -- Outcome
  prompt_digest bytea,
  -- It holds a summary, so a history need go back no further.
  summarised boolean NOT NULL DEFAULT false,
  -- Of the client's transcript: up to the input while the run is under way, then with its answer.
  transcript_digest bytea,
  idempotency_key text,
  request_digest bytea,
  -- The trace of the request that started it, which every worker continues.
  traceparent text,
  input_tokens bigint NOT NULL DEFAULT 0,
  output_tokens bigint NOT NULL DEFAULT 0,
  cache_read_tokens bigint NOT NULL DEFAULT 0,
  cache_write_tokens bigint NOT NULL DEFAULT 0,
  reasoning_tokens bigint NOT NULL DEFAULT 0,
  model_calls integer NOT NULL DEFAULT 0,
  tool_calls integer NOT NULL DEFAULT 0,
  messages integer NOT NULL DEFAULT 0,
  ephemeral boolean NOT NULL DEFAULT false,
  -- A tombstone keeps only its place in the chain.
  deleted boolean NOT NULL DEFAULT false,
  created_at timestamptz NOT NULL DEFAULT now(),
  updated_at timestamptz NOT NULL DEFAULT now()
);

CREATE INDEX runs_unfinished ON runs (tenant) WHERE status IN ('QUEUED', 'RUNNING', 'PARKED');
CREATE INDEX runs_queued ON runs (pool, tenant, seq) WHERE status = 'QUEUED';
CREATE INDEX runs_by_session ON runs (tenant, user_id, session_id, seq);
CREATE INDEX runs_by_parent ON runs (parent_id) WHERE parent_id IS NOT NULL;
CREATE INDEX runs_by_transcript ON runs (tenant, user_id, transcript_digest)
  WHERE transcript_digest IS NOT NULL;
CREATE UNIQUE INDEX runs_by_idempotency_key ON runs (tenant, user_id, idempotency_key)
  WHERE idempotency_key IS NOT NULL;
CREATE INDEX runs_with_key_by_age ON runs (created_at) WHERE idempotency_key IS NOT NULL;
CREATE INDEX runs_to_erase ON runs (created_at) WHERE ephemeral AND NOT deleted;

CREATE TABLE steps (
  run_id text NOT NULL REFERENCES runs ON DELETE CASCADE,
  index integer NOT NULL,
  tenant text NOT NULL,
  user_id text NOT NULL,
  body bytea NOT NULL, -- Step
  PRIMARY KEY (run_id, index)
);

CREATE TABLE prompts (
  tenant text NOT NULL,
  user_id text NOT NULL,
  digest bytea NOT NULL,
  body bytea NOT NULL, -- FrozenPrompt
  PRIMARY KEY (tenant, user_id, digest)
);

-- A copy of each workspace's AGENTS.md and kin, so that starting a session wakes no sandbox.
CREATE TABLE context_files (
  tenant text NOT NULL,
  -- Empty for a shared workspace.
  user_id text NOT NULL,
  agent text NOT NULL,
  body bytea NOT NULL, -- ContextFiles
  PRIMARY KEY (tenant, user_id, agent),
  FOREIGN KEY (tenant, agent) REFERENCES agents ON DELETE CASCADE
);

-- The kinds of dangerous command that a user has approved beyond one call.
CREATE TABLE grants (
  tenant text NOT NULL,
  user_id text NOT NULL,
  agent text NOT NULL,
  -- Empty for every session.
  session_id text NOT NULL,
  danger text NOT NULL,
  PRIMARY KEY (tenant, user_id, agent, session_id, danger),
  FOREIGN KEY (tenant, agent) REFERENCES agents ON DELETE CASCADE
);

CREATE TABLE approval_log (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  tenant text NOT NULL,
  user_id text NOT NULL,
  run_id text NOT NULL,
  question_id text NOT NULL,
  agent text NOT NULL,
  command text NOT NULL,
  choice text NOT NULL,
  at timestamptz NOT NULL DEFAULT now(),
  UNIQUE (run_id, question_id)
);

CREATE INDEX approval_log_by_tenant ON approval_log (tenant, id);
CREATE INDEX approval_log_by_user ON approval_log (tenant, user_id, id);

CREATE TABLE outbox (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  tenant text NOT NULL,
  user_id text NOT NULL,
  topic text NOT NULL,
  key text NOT NULL,
  payload bytea NOT NULL,
  traceparent text
);
