-- Times are RFC 3339 in UTC. Columns noted as JSON hold the text that clients are sent.

-- Whoever has submitted a job: a token's name, or '' when no token was needed.
CREATE TABLE owners (
    name TEXT PRIMARY KEY,
    last_turn INTEGER NOT NULL DEFAULT 0 -- the highest was served last
) STRICT, WITHOUT ROWID;

CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT, -- never reused: a worker may outlast its job
    id TEXT NOT NULL UNIQUE,
    owner TEXT NOT NULL REFERENCES owners,
    name TEXT,
    priority INTEGER NOT NULL,
    options TEXT NOT NULL, -- JSON
    idempotency_key TEXT,
    fingerprint TEXT, -- of the request that used the key
    state TEXT NOT NULL REFERENCES job_counts,
    waiting_for TEXT CHECK (waiting_for IN ('worker', 'node')),
    cancel_requested INTEGER NOT NULL DEFAULT 0,
    attempts INTEGER NOT NULL DEFAULT 0,
    failures INTEGER NOT NULL DEFAULT 0, -- attempts that lost their worker
    created_at TEXT NOT NULL,
    started_at TEXT,
    finished_at TEXT,
    latest_point TEXT, -- JSON: repeated from progress, so that a poll need not look there
    summary TEXT, -- JSON: the result without its points and lists
    error TEXT,
    CHECK ((state = 'queued') = (waiting_for IS NOT NULL)),
    CHECK ((state IN ('queued', 'running')) = (finished_at IS NULL))
) STRICT;

CREATE INDEX jobs_by_owner ON jobs (owner);
CREATE INDEX jobs_by_state ON jobs (state);
CREATE INDEX jobs_by_owner_and_state ON jobs (owner, state);
CREATE INDEX jobs_in_line ON jobs (priority, owner) WHERE waiting_for = 'worker';
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_key ON jobs (owner, idempotency_key) WHERE idempotency_key IS NOT NULL;

CREATE TABLE problems (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    format TEXT NOT NULL,
    start TEXT, -- a start point given beside the body
    body BLOB NOT NULL
) STRICT;

-- A job's result once it has a summary. Before that, a checkpoint: the result it would have if it
-- were cancelled now.
CREATE TABLE results (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    result TEXT NOT NULL -- JSON
) STRICT;

CREATE TABLE progress (
    job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    seq INTEGER NOT NULL,
    seconds REAL NOT NULL,
    point TEXT NOT NULL, -- JSON
    PRIMARY KEY (job, seq)
) STRICT, WITHOUT ROWID;

-- Kept by triggers, so that neither the queue's limit nor the metrics scan the jobs.
CREATE TABLE job_counts (
    state TEXT PRIMARY KEY,
    count INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID;

INSERT INTO job_counts (state) VALUES ('queued'), ('running'), ('done'), ('cancelled'), ('failed');

CREATE TRIGGER count_new_job AFTER INSERT ON jobs BEGIN
    UPDATE job_counts SET count = count + 1 WHERE state = new.state;
END;

CREATE TRIGGER count_moved_job AFTER UPDATE OF state ON jobs BEGIN
    UPDATE job_counts SET count = count - 1 WHERE state = old.state;
    UPDATE job_counts SET count = count + 1 WHERE state = new.state;
END;

CREATE TRIGGER count_deleted_job AFTER DELETE ON jobs BEGIN
    UPDATE job_counts SET count = count - 1 WHERE state = old.state;
END;
