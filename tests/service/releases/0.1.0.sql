-- A database as release 0.1.0 wrote it. Never edit it: later releases must read it as it is.
PRAGMA auto_vacuum=FULL;
PRAGMA application_id=1380013129;
PRAGMA user_version=2;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE owners (
    name TEXT PRIMARY KEY,
    last_turn INTEGER NOT NULL DEFAULT 0 -- the highest was served last
) STRICT, WITHOUT ROWID;
INSERT INTO owners VALUES('ann',1);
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
INSERT INTO jobs VALUES(1,'8124fb96c7956b3d5c0108cf33325b31','ann','example1',0,'{"method":"auto","abs_gap":1e-06,"rel_gap":1e-06,"time_limit":600.0,"threads":1}',NULL,NULL,'done',NULL,0,1,0,'2026-12-20T07:06:27.919Z','2026-12-20T07:06:27.928Z','2026-12-20T07:06:27.942Z','{"seq":3,"seconds":0.000442259000010381,"nodes":3,"objective":4.060819160846712,"bound":4.060822815583957,"gap":3.6547372443962445e-06}','{"status":"optimal","objective":4.060819160846712,"bound":4.060822815583957,"gap":3.6547372443962445e-06,"max_violation":0.0,"nodes":3,"seconds":0.000442259000010381,"method":"auto","message":"Proven optimal: no feasible point is better than the bound."}',NULL);
INSERT INTO jobs VALUES(2,'7f8efa1855c0552693bcee77cf22fe78','ann','example1',2,'{"method":"auto","abs_gap":1e-06,"rel_gap":1e-06,"time_limit":600.0,"threads":1}','k','3041de8afbf0a7bd9746453bdbea92c3c818d2b46441a8816d2484d5cbd604b3','running',NULL,0,1,0,'2026-12-20T07:06:28.004Z','2026-12-20T07:06:28.004Z',NULL,NULL,NULL,NULL);
CREATE TABLE problems (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    format TEXT NOT NULL,
    start TEXT, -- a start point given beside the body
    body BLOB NOT NULL
) STRICT;
INSERT INTO problems VALUES(1,'json',NULL,X'7b226e616d65223a20226578616d706c6531222c202273656e7365223a20226d6178696d697a65222c20227661726961626c6573223a205b7b226e616d65223a20227831222c20226c6f776572223a20317d2c207b226e616d65223a20227832222c20226c6f776572223a20317d5d2c20226f626a656374697665223a2022282d78315e32202b20332a7831202d2078325e32202b20332a7832202b20332e35292f287831202b203129202b2078322f2878315e32202d20322a7831202b2078325e32202d20382a7832202b20323029222c2022636f6e73747261696e7473223a205b22322a7831202b207832203c3d2036222c2022332a7831202b207832203c3d2038222c20227831202d207832203c3d2031225d7d');
INSERT INTO problems VALUES(2,'json','x1=1,x2=1',X'7b226e616d65223a20226578616d706c6531222c202273656e7365223a20226d6178696d697a65222c20227661726961626c6573223a205b7b226e616d65223a20227831222c20226c6f776572223a20317d2c207b226e616d65223a20227832222c20226c6f776572223a20317d5d2c20226f626a656374697665223a2022282d78315e32202b20332a7831202d2078325e32202b20332a7832202b20332e35292f287831202b203129202b2078322f2878315e32202d20322a7831202b2078325e32202d20382a7832202b20323029222c2022636f6e73747261696e7473223a205b22322a7831202b207832203c3d2036222c2022332a7831202b207832203c3d2038222c20227831202d207832203c3d2031225d7d');
CREATE TABLE results (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    result TEXT NOT NULL -- JSON
) STRICT;
INSERT INTO results VALUES(1,'{"status":"optimal","objective":4.060819160846712,"bound":4.060822815583957,"gap":3.6547372443962445e-06,"solution":{"x1":1.0,"x2":1.743823175932495},"max_violation":0.0,"nodes":3,"seconds":0.000442259000010381,"method":"auto","message":"Proven optimal: no feasible point is better than the bound.","ratios":[{"label":"(-x1^2 + 3*x1 - x2^2 + 3*x2 + 3.5)/(x1 + 1)","value":3.845275129439096},{"label":"x2/(x1^2 - 2*x1 + x2^2 - 8*x2 + 20)","value":0.21554403140761663}],"ratio_count":2,"binding":[],"binding_count":0,"binding_bounds":[{"name":"x1","side":"lower","value":1.0}],"binding_bound_count":1}');
CREATE TABLE progress (
    job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    seq INTEGER NOT NULL,
    seconds REAL NOT NULL,
    point TEXT NOT NULL, -- JSON
    PRIMARY KEY (job, seq)
) STRICT, WITHOUT ROWID;
INSERT INTO progress VALUES(1,1,7.538499994552694261e-05,'{"seq":1,"seconds":7.538499994552694e-05,"nodes":0,"objective":null,"bound":null,"gap":null}');
INSERT INTO progress VALUES(1,2,0.00035432999993645353242,'{"seq":2,"seconds":0.00035432999993645353,"nodes":0,"objective":4.060819160846712,"bound":null,"gap":null}');
INSERT INTO progress VALUES(1,3,0.00044225900001038098707,'{"seq":3,"seconds":0.000442259000010381,"nodes":3,"objective":4.060819160846712,"bound":4.060822815583957,"gap":3.6547372443962445e-06}');
CREATE TABLE job_counts (
    state TEXT PRIMARY KEY,
    count INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID;
INSERT INTO job_counts VALUES('cancelled',0);
INSERT INTO job_counts VALUES('done',1);
INSERT INTO job_counts VALUES('failed',0);
INSERT INTO job_counts VALUES('queued',0);
INSERT INTO job_counts VALUES('running',1);
CREATE TABLE tokens (
    hash TEXT PRIMARY KEY, -- SHA-256
    name TEXT NOT NULL,
    admin INTEGER NOT NULL,
    created_at TEXT NOT NULL,
    revoked_at TEXT
) STRICT, WITHOUT ROWID;
INSERT INTO tokens VALUES('a3656c50c59b9dd17e7b7539929effb20169a63d77b0453e14162984b611c5f8','ann',0,'2026-12-20T07:06:27.901Z',NULL);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('jobs',2);
CREATE INDEX jobs_by_owner ON jobs (owner);
CREATE INDEX jobs_by_state ON jobs (state);
CREATE INDEX jobs_by_owner_and_state ON jobs (owner, state);
CREATE INDEX jobs_in_line ON jobs (priority, owner) WHERE waiting_for = 'worker';
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_key ON jobs (owner, idempotency_key) WHERE idempotency_key IS NOT NULL;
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
CREATE UNIQUE INDEX tokens_by_name ON tokens (name) WHERE revoked_at IS NULL;
COMMIT;
