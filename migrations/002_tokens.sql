-- Revoked tokens are kept, so that revoking the last one does not open the service.
CREATE TABLE tokens (
    hash TEXT PRIMARY KEY, -- SHA-256
    name TEXT NOT NULL,
    admin INTEGER NOT NULL,
    created_at TEXT NOT NULL,
    revoked_at TEXT
) STRICT, WITHOUT ROWID;

CREATE UNIQUE INDEX tokens_by_name ON tokens (name) WHERE revoked_at IS NULL;
