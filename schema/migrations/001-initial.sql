-- Times are RFC 3339 text in UTC. Columns marked JSON hold JSON text.

-- The bytes are in meshes/<id>.
CREATE TABLE meshes (
    sequence INTEGER PRIMARY KEY AUTOINCREMENT,
    id       TEXT NOT NULL UNIQUE,
    name     TEXT,          -- of the file, as last given
    report   TEXT NOT NULL, -- JSON
    bytes    INTEGER NOT NULL,
    created  TEXT NOT NULL
);

-- Everyone who has uploaded a mesh.
CREATE TABLE mesh_owners (
    mesh  TEXT NOT NULL REFERENCES meshes (id) ON DELETE CASCADE,
    owner TEXT NOT NULL,
    PRIMARY KEY (mesh, owner)
) WITHOUT ROWID;

-- Everyone who has posted a job. The lowest `served` has the next turn.
CREATE TABLE users (
    name   TEXT PRIMARY KEY,
    served INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;

-- One run of a worker, shared by all jobs with the same key. It is the queue's entry, then the
-- cache's, and lives as long as a job refers to it. Its files are in results/<id>.
CREATE TABLE computations (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    key     TEXT,                       -- NULL once its files are pruned
    state   TEXT NOT NULL CHECK (state IN ('queued', 'running', 'done', 'failed')),
    owner   TEXT NOT NULL,              -- in whose line it waits
    turn    INTEGER NOT NULL,           -- a line's order is (turn, id)
    memory  REAL NOT NULL,
    bytes   INTEGER NOT NULL DEFAULT 0, -- of its files
    used    TEXT,                       -- when it ended or was last asked for
    files   TEXT NOT NULL DEFAULT '[]', -- JSON
    error   TEXT,                       -- JSON
    request TEXT NOT NULL,              -- JSON, without the label
    result  TEXT                        -- JSON
);
CREATE UNIQUE INDEX computations_by_key ON computations (key) WHERE state <> 'failed';
CREATE INDEX computations_by_state ON computations (state, owner, turn);
CREATE INDEX computations_by_use ON computations (used) WHERE bytes > 0;

-- One row: the bytes of the stored files.
CREATE TABLE disk_use (results INTEGER NOT NULL, meshes INTEGER NOT NULL);
INSERT INTO disk_use VALUES (0, 0);
CREATE TRIGGER result_resized AFTER UPDATE OF bytes ON computations
BEGIN UPDATE disk_use SET results = results + new.bytes - old.bytes; END;
CREATE TRIGGER result_deleted AFTER DELETE ON computations
BEGIN UPDATE disk_use SET results = results - old.bytes; END;
CREATE TRIGGER mesh_added AFTER INSERT ON meshes
BEGIN UPDATE disk_use SET meshes = meshes + new.bytes; END;
CREATE TRIGGER mesh_deleted AFTER DELETE ON meshes
BEGIN UPDATE disk_use SET meshes = meshes - old.bytes; END;

-- The meshes that unfinished computations need.
CREATE TABLE mesh_uses (
    computation INTEGER NOT NULL REFERENCES computations ON DELETE CASCADE,
    mesh        TEXT NOT NULL REFERENCES meshes (id),
    PRIMARY KEY (computation, mesh)
) WITHOUT ROWID;
CREATE INDEX mesh_uses_by_mesh ON mesh_uses (mesh);

-- What a user asked for. The state follows the computation's until the job is cancelled. A study
-- has no computation, and is the parent of its cases' jobs.
CREATE TABLE jobs (
    sequence    INTEGER PRIMARY KEY AUTOINCREMENT,
    id          TEXT NOT NULL UNIQUE,
    computation INTEGER REFERENCES computations,
    parent      TEXT REFERENCES jobs (id),
    state       TEXT NOT NULL
                CHECK (state IN ('queued', 'running', 'done', 'failed', 'cancelled')),
    owner       TEXT NOT NULL,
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
CREATE INDEX jobs_by_parent ON jobs (parent);
CREATE INDEX jobs_by_parent_and_state ON jobs (parent, state);
CREATE INDEX jobs_by_kind ON jobs (parent, kind);
CREATE INDEX jobs_by_label ON jobs (parent, label);

-- A study's combinations. Each has a job, or else a state and the reason why it cannot run.
CREATE TABLE cases (
    study      TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    position   INTEGER NOT NULL,
    job        TEXT,
    state      TEXT CHECK (state IN ('failed', 'skipped')),
    error      TEXT,          -- JSON
    parameters TEXT NOT NULL, -- JSON
    PRIMARY KEY (study, position)
) WITHOUT ROWID;

-- The state that its cases give a study, in a few look-ups however many they are.
CREATE VIEW study_states AS
SELECT id, CASE
    WHEN EXISTS (SELECT 1 FROM jobs WHERE parent = s.id AND state = 'running') THEN 'running'
    WHEN EXISTS (SELECT 1 FROM jobs WHERE parent = s.id AND state = 'queued')
        THEN CASE WHEN s.started IS NULL THEN 'queued' ELSE 'running' END
    WHEN EXISTS (SELECT 1 FROM jobs WHERE parent = s.id AND state = 'done') THEN 'done'
    WHEN EXISTS (SELECT 1 FROM jobs WHERE parent = s.id AND state = 'failed') THEN 'failed'
    ELSE 'cancelled' END AS state
FROM jobs s;

CREATE TRIGGER study_follows_cases AFTER UPDATE OF state ON jobs WHEN new.parent IS NOT NULL
BEGIN
    UPDATE jobs SET
        cached = cached AND new.state NOT IN ('failed', 'cancelled'),
        started = coalesce(started, new.started),
        (state, finished) = (
            SELECT state, CASE WHEN state NOT IN ('queued', 'running') THEN new.finished END
            FROM study_states WHERE id = new.parent)
    WHERE id = new.parent AND state IN ('queued', 'running');
END;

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

-- Only a token's hash is kept.
CREATE TABLE tokens (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    name    TEXT NOT NULL, -- of the user
    hash    TEXT NOT NULL UNIQUE,
    admin   INTEGER NOT NULL DEFAULT 0,
    created TEXT NOT NULL,
    revoked TEXT
);
