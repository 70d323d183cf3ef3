-- Times are RFC 3339 text in UTC. Columns marked JSON hold JSON text.

-- The bytes are in meshes/<id>.
CREATE TABLE meshes (
    sequence INTEGER PRIMARY KEY AUTOINCREMENT,
    id       TEXT NOT NULL UNIQUE,
    report   TEXT NOT NULL, -- JSON
    bytes    INTEGER NOT NULL,
    created  TEXT NOT NULL
);

-- One run of a worker, shared by all jobs with the same key. It is the queue's entry, then the
-- cache's, and lives as long as a job refers to it. Its files are in results/<id>.
CREATE TABLE computations (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    key     TEXT NOT NULL,
    state   TEXT NOT NULL CHECK (state IN ('queued', 'running', 'done', 'failed')),
    memory  REAL NOT NULL,
    files   TEXT NOT NULL DEFAULT '[]', -- JSON
    error   TEXT,                       -- JSON
    request TEXT NOT NULL,              -- JSON, without the label
    result  TEXT                        -- JSON
);
CREATE UNIQUE INDEX computations_by_key ON computations (key) WHERE state <> 'failed';
CREATE INDEX computations_by_state ON computations (state);

-- The meshes that unfinished computations need.
CREATE TABLE mesh_uses (
    computation INTEGER NOT NULL REFERENCES computations ON DELETE CASCADE,
    mesh        TEXT NOT NULL REFERENCES meshes (id),
    PRIMARY KEY (computation, mesh)
) WITHOUT ROWID;
CREATE INDEX mesh_uses_by_mesh ON mesh_uses (mesh);

-- What a user asked for. The state follows the computation's until the job is cancelled.
CREATE TABLE jobs (
    sequence    INTEGER PRIMARY KEY AUTOINCREMENT,
    id          TEXT NOT NULL UNIQUE,
    computation INTEGER REFERENCES computations,
    state       TEXT NOT NULL
                CHECK (state IN ('queued', 'running', 'done', 'failed', 'cancelled')),
    cached      INTEGER NOT NULL,
    kind        TEXT NOT NULL,
    label       TEXT NOT NULL,
    created     TEXT NOT NULL,
    started     TEXT,
    finished    TEXT,
    request     TEXT NOT NULL -- JSON
);
CREATE INDEX jobs_by_computation ON jobs (computation);
CREATE INDEX jobs_by_state ON jobs (state);
CREATE INDEX jobs_by_kind ON jobs (kind);
CREATE INDEX jobs_by_label ON jobs (label);

-- Quadrature tables, as doubles in the machine's byte order.
CREATE TABLE rules (
    numerics INTEGER NOT NULL,
    key      TEXT NOT NULL,
    count    INTEGER NOT NULL,
    needed   TEXT, -- when a job last had to compute it
    points   BLOB NOT NULL,
    weights  BLOB NOT NULL,
    UNIQUE (numerics, key)
);
CREATE INDEX rules_by_need ON rules (numerics, needed DESC, count);
