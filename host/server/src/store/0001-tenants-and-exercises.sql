-- Ids are never used again, so nothing of a removed tenant passes to a new one.
CREATE TABLE tenants (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    token_hash BLOB NOT NULL UNIQUE,
    quotas TEXT NOT NULL -- JSON
) STRICT;

CREATE TABLE exercises (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    tenant INTEGER NOT NULL REFERENCES tenants ON DELETE CASCADE,
    name TEXT NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('queued', 'running', 'paused', 'ended')),
    stopping INTEGER NOT NULL DEFAULT 0,
    restarts INTEGER NOT NULL DEFAULT 0,
    bytes INTEGER NOT NULL,
    submitted INTEGER NOT NULL, -- milliseconds since 1970, as are the next two
    started INTEGER,
    ended INTEGER,
    pace TEXT, -- JSON, as are all the rest
    save TEXT,
    ending TEXT,
    federates TEXT NOT NULL,
    summary TEXT
) STRICT;

CREATE INDEX exercises_by_tenant ON exercises (tenant, state, bytes);
CREATE INDEX exercises_by_state ON exercises (state, tenant);

CREATE TABLE seats (
    exercise TEXT NOT NULL REFERENCES exercises (id) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    federates TEXT NOT NULL, -- JSON
    tenant INTEGER REFERENCES tenants ON DELETE SET NULL,
    bytes INTEGER, -- of the component; null until it is supplied
    PRIMARY KEY (exercise, position)
) STRICT;

CREATE INDEX seats_by_tenant ON seats (tenant);
