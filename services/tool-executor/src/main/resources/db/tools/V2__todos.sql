create table todos (
  tenant          text    not null,
  user_id         text    not null,
  -- A session's id, or that of a run which has no session.
  conversation_id text    not null,
  revision        integer not null default 0,
  -- JSON, but not jsonb, which cannot hold every character.
  items           text    not null default '[]',
  primary key (tenant, user_id, conversation_id)
);
