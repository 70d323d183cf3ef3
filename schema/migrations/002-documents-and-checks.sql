-- Requests and results move to tables of their own, since SQLite reads and writes a whole row to
-- change one column. They are blobs of JSON text, whose length is known without reading them.

CREATE TABLE job_requests (
    id     INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    shapes TEXT NOT NULL, -- for the search: those that it names, with commas
    meshes TEXT NOT NULL, -- the same for the ids of meshes
    json   BLOB NOT NULL
);
INSERT INTO job_requests
SELECT sequence,
    coalesce((SELECT group_concat(DISTINCT atom) FROM json_tree(request)
              WHERE type = 'text' AND instr(fullkey, 'shape') AND length(atom) <= 64), ''),
    coalesce((SELECT group_concat(DISTINCT atom) FROM json_tree(request)
              WHERE type = 'text' AND length(atom) = 64 AND atom NOT GLOB '*[^0-9a-f]*'), ''),
    CAST(request AS BLOB)
FROM jobs;

-- Without the label, and only until the computation ends.
CREATE TABLE computation_requests (
    id   INTEGER PRIMARY KEY REFERENCES computations ON DELETE CASCADE,
    json BLOB NOT NULL
);
INSERT INTO computation_requests
SELECT id, CAST(request AS BLOB) FROM computations WHERE state IN ('queued', 'running');

CREATE TABLE results (
    id   INTEGER PRIMARY KEY REFERENCES computations ON DELETE CASCADE,
    json BLOB NOT NULL
);
INSERT INTO results SELECT id, CAST(result AS BLOB) FROM computations WHERE result IS NOT NULL;

-- JSON: {bodies, shape, mesh, rule, wall}, what a list says in place of the request.
CREATE TEMP TABLE subjects (id INTEGER PRIMARY KEY, subject TEXT);
INSERT INTO subjects
SELECT sequence, json_object(
    'bodies', CASE WHEN json_type(base, '$.bodies') = 'array'
                   THEN json_array_length(base, '$.bodies')
                   ELSE json_type(base, '$.geometry') IS NOT NULL END,
    'shape', coalesce(json_extract(base, '$.geometry.shape'),
                      json_extract(base, '$.bodies[0].geometry.shape')) || '',
    'mesh', coalesce(json_extract(base, '$.geometry.mesh'),
                     json_extract(base, '$.bodies[0].geometry.mesh')) || '',
    'rule', json_extract(base, '$.rule') || '',
    'wall', json(CASE json_type(base, '$.wall') WHEN 'object' THEN 'true' ELSE 'false' END))
FROM (SELECT sequence, CASE kind WHEN 'study' THEN json_extract(request, '$.base')
                                 ELSE request END AS base FROM jobs);
ALTER TABLE jobs DROP COLUMN request;
ALTER TABLE jobs ADD COLUMN subject TEXT NOT NULL DEFAULT '{}';
UPDATE jobs SET subject = (SELECT subject FROM subjects WHERE id = sequence);
DROP TABLE subjects;

ALTER TABLE computations DROP COLUMN request;
ALTER TABLE computations DROP COLUMN result;
-- Whether it refines toward a tolerance, so that `memory` is only its start.
ALTER TABLE computations ADD COLUMN grows INTEGER NOT NULL DEFAULT 0;
-- The result's estimate.converged, if it has one.
ALTER TABLE computations ADD COLUMN converged INTEGER;
-- The memory limit that cut the result short, if one did; 0 if the limit is not known.
ALTER TABLE computations ADD COLUMN cut_at REAL;
-- The CRC-32 of its files in their order, and the sum of their modification times when that was
-- last confirmed. Files from before this version get both when they are first used.
ALTER TABLE computations ADD COLUMN checksum INTEGER;
ALTER TABLE computations ADD COLUMN modified INTEGER;
-- The key that it had when its files were found lost. Its jobs move to the next result of that key.
ALTER TABLE computations ADD COLUMN lost_key TEXT;
CREATE INDEX computations_by_lost_key ON computations (lost_key) WHERE lost_key IS NOT NULL;
UPDATE computations SET grows = coalesce(json_extract(CAST(json AS TEXT), '$.tolerance') > 0, 0)
FROM computation_requests r WHERE r.id = computations.id;
UPDATE computations SET
    converged = json_extract(CAST(json AS TEXT), '$.estimate.converged'),
    cut_at = CASE WHEN instr(json_extract(CAST(json AS TEXT), '$.warnings'), 'memory') THEN 0 END
FROM results r WHERE r.id = computations.id;

-- Each uploader has a name of their own for a mesh. All others see meshes.name.
ALTER TABLE mesh_owners ADD COLUMN name TEXT;
UPDATE mesh_owners SET name = (SELECT name FROM meshes WHERE id = mesh);

-- The number of jobs in each state.
CREATE TABLE job_counts (state TEXT PRIMARY KEY, count INTEGER NOT NULL) WITHOUT ROWID;
INSERT INTO job_counts
SELECT column1, (SELECT count(*) FROM jobs WHERE state = column1)
FROM (VALUES ('queued'), ('running'), ('done'), ('failed'), ('cancelled'));
CREATE TRIGGER job_added AFTER INSERT ON jobs
BEGIN UPDATE job_counts SET count = count + 1 WHERE state = new.state; END;
CREATE TRIGGER job_deleted AFTER DELETE ON jobs
BEGIN UPDATE job_counts SET count = count - 1 WHERE state = old.state; END;
CREATE TRIGGER job_changed AFTER UPDATE OF state ON jobs WHEN new.state <> old.state
BEGIN
    UPDATE job_counts SET count = count - 1 WHERE state = old.state;
    UPDATE job_counts SET count = count + 1 WHERE state = new.state;
END;

-- One row: the number of durable commits. The file hybem.id repeats it, so that a database which
-- has lost some is noticed.
CREATE TABLE history (commits INTEGER NOT NULL);
INSERT INTO history VALUES (0);
