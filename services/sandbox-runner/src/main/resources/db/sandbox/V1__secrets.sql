CREATE TABLE secrets (
  tenant text NOT NULL,
  name text COLLATE "C" NOT NULL,
  host text NOT NULL,
  port integer NOT NULL,
  header text NOT NULL,
  prefix text NOT NULL,
  username text NOT NULL,
  -- Empty if every agent may use it.
  agents text[] NOT NULL,
  description text NOT NULL,
  -- Under the master key, and bound to the tenant, name, host and port.
  sealed_value bytea NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  updated_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (tenant, name)
);
