-- A call with side effects: written before it starts, and given its result when it ends.
create table calls (
  tenant          text        not null,
  user_id         text        not null,
  run_id          text        not null,
  step            integer     not null,
  call_index      integer     not null,
  session_id      text        not null,
  attempt         uuid        not null,
  started_at      timestamptz not null default now(),
  lease_until     timestamptz not null,
  result          text,
  failed          boolean     not null default false,
  duration_millis integer     not null default 0,
  primary key (tenant, user_id, run_id, step, call_index)
);

create index calls_running on calls (attempt) where result is null;
create index calls_by_age on calls (started_at);

create table cancelled_runs (
  tenant       text        not null,
  user_id      text        not null,
  run_id       text        not null,
  cancelled_at timestamptz not null default now(),
  primary key (tenant, user_id, run_id)
);
