CREATE TABLE tenants (
  tenant text PRIMARY KEY,
  -- Creating and deleting span services. A tenant stays in those states until a try succeeds.
  status text NOT NULL CHECK (status IN ('creating', 'active', 'deleting')),
  -- NULL for the installation's default.
  requests_per_minute integer,
  created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE users (
  tenant text NOT NULL REFERENCES tenants,
  user_id text NOT NULL,
  display_name text NOT NULL DEFAULT '',
  status text NOT NULL DEFAULT 'active' CHECK (status IN ('active', 'disabled', 'erasing')),
  -- Has held the operator capability, so their data is out of an admin's reach for good.
  operator boolean NOT NULL DEFAULT false,
  created_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (tenant, user_id)
);

INSERT INTO tenants (tenant, status) VALUES ('default', 'active');
INSERT INTO users (tenant, user_id, operator) VALUES ('default', 'operator', true);

CREATE TABLE keys (
  id text PRIMARY KEY,
  tenant text NOT NULL,
  user_id text NOT NULL,
  name text NOT NULL,
  digest bytea NOT NULL UNIQUE,
  -- The key's last characters, by which its owner can tell it from others.
  hint text NOT NULL,
  capabilities text[] NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  FOREIGN KEY (tenant, user_id) REFERENCES users ON DELETE CASCADE
);

CREATE INDEX keys_by_tenant ON keys (tenant, id);
CREATE INDEX keys_by_user ON keys (tenant, user_id, id);

-- It outlives the tenants and users that it names.
CREATE TABLE audit_log (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  tenant text NOT NULL,
  actor text NOT NULL,
  action text NOT NULL,
  target text NOT NULL,
  -- JSON, but not jsonb, which cannot hold every character.
  details text NOT NULL,
  outcome text NOT NULL DEFAULT 'unfinished' CHECK (outcome IN ('unfinished', 'done', 'refused')),
  at timestamptz NOT NULL DEFAULT now()
);

CREATE INDEX audit_log_by_tenant ON audit_log (tenant, id);
