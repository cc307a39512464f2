-- The mcpen database. This file is the one source of truth for its format.
-- The views (v_*) are public and only ever gain columns. The tables may change between format
-- versions. Everything here works in SQLite 3.31 and later, with no extension.
-- An upgrade reshapes an older file to match this one: see mcpen/store/migrations/upgrade.py.

PRAGMA application_id = 1296257093;  -- "MCPE"
PRAGMA user_version = 2;

-- A country as one run saw it. Runs on the same data share a row.
CREATE TABLE instances (
    instance_id INTEGER PRIMARY KEY,
    digest      TEXT NOT NULL UNIQUE,  -- of the name, units, borders and pairs
    name        TEXT NOT NULL,
    population  INTEGER NOT NULL CHECK (population > 0)
);

CREATE TABLE units (
    unit_key    INTEGER PRIMARY KEY,  -- near units have near keys, which keeps spans few
    instance_id INTEGER NOT NULL REFERENCES instances,
    position    INTEGER NOT NULL,  -- in the source file
    unit_id     TEXT NOT NULL,
    name        TEXT NOT NULL,
    region      TEXT NOT NULL,
    population  INTEGER NOT NULL CHECK (population >= 0),
    x           REAL,  -- the centroid, in metres; NULL in a graph without coordinates
    y           REAL,
    area        REAL CHECK (area >= 0),  -- square metres
    perimeter   REAL CHECK (perimeter >= 0),  -- metres
    subdivision TEXT,  -- for splits
    minority    INTEGER,  -- out of minority_base
    minority_base INTEGER,
    baseline    TEXT,  -- its district in the plan that moved is measured from
    whole_area  TEXT,  -- its area of --keep-whole, as column and value
    kept_district TEXT,  -- its district of --keep-district, with that district's seats
    kept_seats  INTEGER CHECK (kept_seats > 0),
    UNIQUE (instance_id, unit_id)
);

-- Apart from the units, so that reading those stays quick.
CREATE TABLE outlines (
    unit_key INTEGER PRIMARY KEY REFERENCES units,
    geometry TEXT NOT NULL  -- GeoJSON, in longitude and latitude
);

CREATE TABLE borders (
    a INTEGER NOT NULL REFERENCES units,
    b INTEGER NOT NULL REFERENCES units,
    length REAL CHECK (length >= 0),  -- metres
    is_link INTEGER NOT NULL CHECK (is_link IN (0, 1)),  -- added by --link-islands
    PRIMARY KEY (a, b)
) WITHOUT ROWID;

CREATE TABLE pairs (
    a INTEGER NOT NULL REFERENCES units,
    b INTEGER NOT NULL REFERENCES units,
    together INTEGER NOT NULL CHECK (together IN (0, 1)),
    PRIMARY KEY (a, b)
) WITHOUT ROWID;

CREATE TABLE runs (
    run_id      INTEGER PRIMARY KEY AUTOINCREMENT,
    instance_id INTEGER NOT NULL REFERENCES instances,
    method      TEXT NOT NULL,
    seed        INTEGER NOT NULL,
    districts   INTEGER NOT NULL CHECK (districts >= 1),
    seats       INTEGER NOT NULL,
    min_seats   INTEGER NOT NULL CHECK (min_seats >= 1),
    max_seats   INTEGER NOT NULL,
    criteria    TEXT NOT NULL,  -- the columns that it optimised, joined by commas
    scored      TEXT NOT NULL,  -- likewise, all that its instance has the data for
    source      TEXT NOT NULL,  -- the INSTANCE that it was given
    settings    TEXT NOT NULL,  -- JSON: every flag of `solve`, with defaults filled in
    versions    TEXT NOT NULL,  -- of mcpen and the libraries that can affect results
    status      TEXT NOT NULL CHECK (status IN ('running', 'finished', 'interrupted', 'failed')),
    mal_bound   REAL,  -- no plan has a lower MAL, connected or not
    mal_best    REAL,  -- the lowest MAL of a national plan that it found
    proven      INTEGER NOT NULL CHECK (proven IN (0, 1)),
    evaluations INTEGER NOT NULL,
    seconds     REAL NOT NULL,
    started_at  TEXT NOT NULL,  -- UTC
    seen_at     TEXT NOT NULL,  -- its process's last sign of life
    owner       TEXT NOT NULL,  -- the process that writes it: its id, start and host
    name        TEXT UNIQUE CHECK (name <> ''),  -- given by the user
    numberings  TEXT,  -- JSON: the map's other numbers for its units, such as OBJECTID, by heading
    unsearched_units INTEGER NOT NULL,  -- in the regions whose search hardly ran
    sweep_id    INTEGER,  -- shared by the runs of one sweep: the id of its first
    varied      TEXT,  -- JSON: for a point of a sweep, the value of each varied setting
    CHECK (seats BETWEEN districts * min_seats AND districts * max_seats),
    CHECK (NOT proven OR mal_best = mal_bound)
);

-- All the points that a sweep set out to solve. A point's run has its sweep_id and varied.
CREATE TABLE sweep_points (
    sweep_id INTEGER NOT NULL,
    number   INTEGER NOT NULL,  -- from 0
    varied   TEXT NOT NULL,  -- JSON
    problem  TEXT,  -- why it has no plan
    PRIMARY KEY (sweep_id, number)
) WITHOUT ROWID;

-- What --resume goes on from, in parts. Only the mcpen that wrote it can read it.
CREATE TABLE checkpoints (
    run_id INTEGER NOT NULL REFERENCES runs,
    part   INTEGER NOT NULL,
    state  BLOB NOT NULL,
    PRIMARY KEY (run_id, part)
);

-- A copy of the instance's votes.csv. The search never reads it.
CREATE TABLE votes (
    run_id   INTEGER NOT NULL REFERENCES runs,
    position INTEGER NOT NULL,  -- of the list in the file
    unit_key INTEGER NOT NULL REFERENCES units,
    list     TEXT NOT NULL,
    votes    INTEGER NOT NULL CHECK (votes >= 0),
    PRIMARY KEY (run_id, position, unit_key)
) WITHOUT ROWID;

-- An archive's plans are those of kind 'archive' with its run, region, districts and seats.
-- Those of kind 'found' answer its queries too, but count in none of these columns.
CREATE TABLE archives (
    run_id     INTEGER NOT NULL REFERENCES runs,
    region     TEXT NOT NULL,
    districts  INTEGER NOT NULL CHECK (districts >= 1),
    seats      INTEGER NOT NULL CHECK (seats >= districts),
    plans      INTEGER NOT NULL CHECK (plans >= 0),
    exact      INTEGER NOT NULL CHECK (exact IN (0, 1)),  -- proven to be the whole front
    thinned    INTEGER NOT NULL CHECK (thinned IN (0, 1)),
    miss       TEXT,  -- JSON: if no plan met --require, the values of the nearest
    PRIMARY KEY (run_id, region, districts, seats),
    CHECK (NOT (exact AND thinned))
) WITHOUT ROWID;

-- The allocations that a run explored, one row a region.
CREATE TABLE allocations (
    run_id     INTEGER NOT NULL REFERENCES runs,
    allocation INTEGER NOT NULL CHECK (allocation >= 1),  -- 1 is nearest to the current plan's
    region     TEXT NOT NULL,
    districts  INTEGER NOT NULL CHECK (districts >= 1),
    seats      INTEGER NOT NULL CHECK (seats >= districts),
    is_leading INTEGER NOT NULL CHECK (is_leading IN (0, 1)),
    PRIMARY KEY (run_id, allocation, region)
) WITHOUT ROWID;

-- A set of units, stored once however many plans and runs use it.
CREATE TABLE districts (
    district_id  INTEGER PRIMARY KEY,
    instance_id  INTEGER NOT NULL REFERENCES instances,
    digest       TEXT NOT NULL,  -- of its units' ids
    population   INTEGER NOT NULL CHECK (population >= 0),
    units        INTEGER NOT NULL CHECK (units >= 1),
    largest_unit INTEGER NOT NULL REFERENCES units,
    UNIQUE (instance_id, digest)
);

-- A district's units, as runs of keys.
CREATE TABLE district_spans (
    district_id INTEGER NOT NULL REFERENCES districts,
    first_key   INTEGER NOT NULL REFERENCES units,
    last_key    INTEGER NOT NULL REFERENCES units,
    PRIMARY KEY (district_id, first_key),
    CHECK (first_key <= last_key)
) WITHOUT ROWID;

CREATE VIEW district_units AS
SELECT s.district_id, u.*
FROM district_spans s JOIN units u ON u.unit_key BETWEEN s.first_key AND s.last_key;

CREATE TABLE plans (
    plan_id      INTEGER PRIMARY KEY AUTOINCREMENT,  -- never reused
    run_id       INTEGER NOT NULL REFERENCES runs,
    kind         TEXT NOT NULL CHECK (kind = 'archive' OR kind = 'national' OR kind = 'reference'
                                   OR kind = 'edited' OR kind = 'retired'
                                   OR kind = 'found'),  -- IN is slower
    name         TEXT,  -- of a reference plan
    fingerprint  TEXT NOT NULL,
    region       TEXT,  -- NULL for the whole nation
    districts    INTEGER NOT NULL CHECK (districts >= 1),
    seats        INTEGER NOT NULL CHECK (seats >= districts),
    nation_seats INTEGER NOT NULL CHECK (nation_seats >= 1),  -- what gaps are measured against
    parent_id    INTEGER REFERENCES plans,  -- what an edited plan was made from
    mal          REAL NOT NULL CHECK (mal >= 0),
    mal_max      REAL NOT NULL CHECK (mal_max >= 0),
    d            REAL CHECK (d >= 0),  -- this and t are NULL without coordinates
    g            INTEGER NOT NULL CHECK (g >= 0),
    t            REAL CHECK (t >= 0),
    cut_edges    INTEGER NOT NULL CHECK (cut_edges >= 0),
    deviation    REAL NOT NULL CHECK (deviation >= 0),
    splits       INTEGER CHECK (splits >= 0),  -- this and the next three may lack their data
    moved        INTEGER CHECK (moved >= 0),
    polsby_popper REAL CHECK (polsby_popper >= 0),
    minority     INTEGER CHECK (minority >= 0),
    deviation_range REAL NOT NULL CHECK (deviation_range >= 0),
    deviation_high REAL NOT NULL,  -- this and the next are the range's ends, with their signs
    deviation_low REAL NOT NULL,
    CHECK ((kind = 'edited') = (parent_id IS NOT NULL)),
    CHECK ((kind = 'reference') = (name IS NOT NULL)),
    CHECK ((kind <> 'archive' AND kind <> 'found') OR region IS NOT NULL),
    CHECK (kind <> 'national' OR region IS NULL)
);
CREATE INDEX plans_by_archive ON plans (run_id, kind, region, districts, seats);
CREATE INDEX plans_by_parent ON plans (parent_id) WHERE parent_id IS NOT NULL;
CREATE UNIQUE INDEX regional_plans ON plans (run_id, fingerprint)
    WHERE kind = 'archive' OR kind = 'found';
CREATE UNIQUE INDEX national_plans ON plans (run_id, fingerprint) WHERE kind = 'national';
CREATE UNIQUE INDEX reference_plans ON plans (run_id, name, coalesce(region, ''))
    WHERE kind = 'reference';

CREATE TABLE plan_districts (
    plan_id     INTEGER NOT NULL REFERENCES plans,
    number      INTEGER NOT NULL,
    label       TEXT,  -- only where a reference plan's labels are not plain numbers
    district_id INTEGER NOT NULL REFERENCES districts,
    seats       INTEGER NOT NULL CHECK (seats >= 1),
    shown_label TEXT,  -- the views' label: that of its counterpart in today's plan, or a new one
    PRIMARY KEY (plan_id, number)
) WITHOUT ROWID;

-- The regional plans that make up a plan of the whole nation.
CREATE TABLE plan_parts (
    plan_id INTEGER NOT NULL REFERENCES plans,
    part_id INTEGER NOT NULL REFERENCES plans,
    PRIMARY KEY (plan_id, part_id)
) WITHOUT ROWID;
CREATE INDEX plans_by_part ON plan_parts (part_id);

-- How a reference plan breaks its run's rules.
CREATE TABLE breaches (
    run_id    INTEGER NOT NULL REFERENCES runs,
    name      TEXT NOT NULL,
    number    INTEGER NOT NULL,
    breach    TEXT NOT NULL,  -- the sentence
    kind      TEXT,  -- this and the rest are NULL where an upgrade found the plan damaged
    districts TEXT,  -- JSON: the labels of the districts at fault
    units     TEXT,  -- JSON: the ids of the units at fault
    regions   TEXT,  -- JSON: names
    numbers   TEXT,  -- JSON: an object, whose keys depend on the kind
    kept      TEXT,  -- the kept district or the whole area at stake, if any
    PRIMARY KEY (run_id, name, number)
) WITHOUT ROWID;

-- The reference plans that `evaluate --save` added. The others came with the instance.
CREATE TABLE saved_plans (
    run_id INTEGER NOT NULL REFERENCES runs,
    name   TEXT NOT NULL,
    PRIMARY KEY (run_id, name)
) WITHOUT ROWID;

CREATE TABLE picks (
    plan_id INTEGER PRIMARY KEY REFERENCES plans,
    name    TEXT NOT NULL UNIQUE CHECK (name <> ''),
    note    TEXT NOT NULL,
    query   TEXT  -- that chose it, if one did
);

-- A value of a goal that no legal plan can beat, among those that meet the conditions.
CREATE TABLE bounds (
    bound_id   INTEGER PRIMARY KEY,
    run_id     INTEGER NOT NULL REFERENCES runs,
    region     TEXT,  -- NULL for the whole nation
    districts  INTEGER NOT NULL CHECK (districts >= 1),
    seats      INTEGER NOT NULL CHECK (seats >= districts),
    goal       TEXT NOT NULL,  -- as a query would say it
    conditions TEXT NOT NULL,  -- JSON: ceilings in signed ticks, pairs, and included plans
    bound      REAL,  -- NULL where no legal plan meets the conditions
    ticks      REAL,  -- the same, as the criterion counts it and signed so that less is better
    method     TEXT NOT NULL  -- how it was proven
);
CREATE UNIQUE INDEX bounds_by_goal
    ON bounds (run_id, coalesce(region, ''), districts, seats, goal, conditions);

-- Every legal plan that meets the conditions is matched, on all the goals, by an archived or
-- found plan with these districts and seats.
CREATE TABLE fronts (
    run_id     INTEGER NOT NULL REFERENCES runs,
    region     TEXT NOT NULL,
    districts  INTEGER NOT NULL CHECK (districts >= 1),
    seats      INTEGER NOT NULL CHECK (seats >= districts),
    goals      TEXT NOT NULL,  -- joined by commas
    conditions TEXT NOT NULL,
    plans      INTEGER NOT NULL,  -- how many there were; with fewer, the front proves nothing
    PRIMARY KEY (run_id, region, districts, seats, goals, conditions)
) WITHOUT ROWID;

-- Neutral plans to judge another against, with the rules and pairs of a run.
CREATE TABLE ensembles (
    ensemble_id   INTEGER PRIMARY KEY AUTOINCREMENT,
    run_id        INTEGER NOT NULL REFERENCES runs,
    conditions    TEXT NOT NULL,  -- the tests of --require, as typed; or empty
    nation_seats  INTEGER NOT NULL CHECK (nation_seats >= 1),  -- what gaps are measured against
    method        TEXT NOT NULL CHECK (method IN ('auto', 'exact', 'chain')),
    seed          INTEGER NOT NULL,
    samples_asked INTEGER CHECK (samples_asked >= 1),
    chains        INTEGER NOT NULL CHECK (chains >= 0),
    rhat          REAL,  -- this and ess are those of the worst measure
    ess           REAL,
    election      TEXT,  -- how the votes in ensemble_samples were counted
    versions      TEXT NOT NULL,
    status        TEXT NOT NULL CHECK (status IN ('finished', 'unmixed', 'interrupted')),
    seconds       REAL NOT NULL,
    started_at    TEXT NOT NULL  -- UTC
);

-- Regions are sampled independently. A plan fits an ensemble if it agrees with these rows.
CREATE TABLE ensemble_regions (
    ensemble_id  INTEGER NOT NULL REFERENCES ensembles,
    region       TEXT NOT NULL,
    position     INTEGER NOT NULL,
    districts    INTEGER NOT NULL CHECK (districts >= 1),
    seats        INTEGER NOT NULL CHECK (seats >= districts),
    tolerance    REAL NOT NULL CHECK (tolerance >= 0),  -- percent, of the region's people per seat
    tolerance_fraction TEXT NOT NULL,  -- the same, unrounded
    ceilings     TEXT NOT NULL,  -- JSON, as the conditions of a bound
    exact        INTEGER NOT NULL CHECK (exact IN (0, 1)),  -- every state was listed
    states       INTEGER NOT NULL CHECK (states >= 1),  -- listed, or else drawn
    thinning     INTEGER NOT NULL,  -- a chain's steps between two draws
    shared_start INTEGER NOT NULL CHECK (shared_start IN (0, 1)),
    stuck        INTEGER NOT NULL CHECK (stuck IN (0, 1)),
    rhat         REAL,
    ess          REAL,
    PRIMARY KEY (ensemble_id, region)
) WITHOUT ROWID;

-- A region's states, packed. They are kept so that another election can be counted on them.
CREATE TABLE ensemble_blocks (
    ensemble_id INTEGER NOT NULL,
    region      TEXT NOT NULL,
    number      INTEGER NOT NULL,
    states      INTEGER NOT NULL CHECK (states >= 1),
    data        BLOB NOT NULL,  -- see PackedStates in mcpen/model/ensemble.py
    PRIMARY KEY (ensemble_id, region, number),
    FOREIGN KEY (ensemble_id, region) REFERENCES ensemble_regions
);

-- The states' ticks on each criterion and their weights, and the state that each plan has.
CREATE TABLE ensemble_arrays (
    ensemble_id INTEGER NOT NULL,
    region      TEXT NOT NULL,
    name        TEXT NOT NULL,
    data        BLOB NOT NULL,  -- see mcpen/store/packed_arrays.py
    PRIMARY KEY (ensemble_id, region, name),
    FOREIGN KEY (ensemble_id, region) REFERENCES ensemble_regions
);

-- Each plan's measures over all the ensemble's regions, for SQL. An audit does not read them.
CREATE TABLE ensemble_samples (
    ensemble_id INTEGER NOT NULL REFERENCES ensembles,
    sample      INTEGER NOT NULL,  -- from 1; the chains take turns
    weight      REAL NOT NULL CHECK (weight >= 0),
    list_seats  TEXT,  -- each list's seats, in digits of a fixed width
    gallagher   REAL,
    efficiency_gap REAL,
    mean_median REAL,
    partisan_bias REAL,
    mal         REAL,
    mal_max     REAL,
    d           REAL,
    g           INTEGER,
    t           REAL,
    cut_edges   INTEGER,
    deviation   REAL,
    splits      INTEGER,
    moved       INTEGER,
    polsby_popper REAL,
    minority    INTEGER,
    deviation_range REAL,
    PRIMARY KEY (ensemble_id, sample)
) WITHOUT ROWID;

-- Where each list stands in list_seats.
CREATE TABLE ensemble_lists (
    ensemble_id INTEGER NOT NULL REFERENCES ensembles,
    start       INTEGER NOT NULL,  -- from 1
    digits      INTEGER NOT NULL,
    list        TEXT NOT NULL,
    PRIMARY KEY (ensemble_id, start)
) WITHOUT ROWID;

-- SQL cannot ask whether a process lives, but a living run sets seen_at every ten seconds.
CREATE VIEW v_runs AS
SELECT r.run_id, i.name AS instance, r.method, r.seed, r.districts, r.seats, r.min_seats,
       r.max_seats,
       CASE WHEN r.status = 'running' AND r.seen_at < datetime('now', '-1 minute')
            THEN 'interrupted' ELSE r.status END AS status,
       r.mal_bound, r.mal_best, r.proven, r.evaluations, r.seconds,
       r.started_at, r.criteria, i.population, i.digest AS instance_digest, r.source, r.settings,
       r.versions, r.scored, r.unsearched_units, r.name, r.sweep_id, r.varied
FROM runs r JOIN instances i USING (instance_id);

CREATE VIEW v_allocations AS
SELECT run_id, allocation, region, districts, seats, is_leading FROM allocations;

CREATE VIEW v_archives AS
SELECT a.run_id, a.region, a.districts, a.seats, a.plans,
       EXISTS (SELECT 1 FROM allocations l
               WHERE (l.run_id, l.region, l.districts, l.seats, l.is_leading)
                   = (a.run_id, a.region, a.districts, a.seats, 1)) AS is_leading,
       a.exact, a.thinned,
       (SELECT count(*) FROM plans p
        WHERE p.run_id = a.run_id AND p.kind = 'found' AND p.region = a.region
          AND p.districts = a.districts AND p.seats = a.seats) AS found
FROM archives a;

CREATE VIEW v_plans AS
SELECT p.plan_id, p.run_id, p.kind, coalesce(p.name, k.name) AS name, p.fingerprint, p.region,
       p.districts, p.seats, p.mal, p.mal_max, p.d, p.g, p.t, p.cut_edges, p.deviation,
       p.splits, p.moved, p.polsby_popper, p.minority, p.parent_id,
       p.deviation_range, p.deviation_high, p.deviation_low
FROM plans p LEFT JOIN picks k USING (plan_id);

CREATE VIEW v_districts AS
SELECT pd.plan_id, coalesce(pd.label, pd.number) AS district, u.region, pd.seats, d.population,
       100.0 * (d.population * p.nation_seats - pd.seats * i.population)
           / (i.population * p.nation_seats) AS gap,
       d.units, u.name AS largest_unit, u.unit_id AS largest_unit_id, pd.shown_label AS label,
       100.0 * (d.population * p.nation_seats - pd.seats * i.population)
           / (i.population * pd.seats) AS signed_deviation
FROM plan_districts pd
JOIN plans p USING (plan_id)
JOIN districts d USING (district_id)
JOIN instances i ON i.instance_id = d.instance_id
JOIN units u ON u.unit_key = d.largest_unit;

CREATE VIEW v_assignments AS
SELECT pd.plan_id, u.unit_id, u.name AS unit, u.region,
       coalesce(pd.label, pd.number) AS district, pd.seats, u.population, pd.shown_label AS label
FROM plan_districts pd
JOIN district_units u USING (district_id);

CREATE VIEW v_parts AS
SELECT pp.plan_id, p.region, pp.part_id
FROM plan_parts pp JOIN plans p ON p.plan_id = pp.part_id;

CREATE VIEW v_breaches AS
SELECT run_id, name, breach, kind AS breach_kind, districts AS breach_districts,
       units AS breach_units, regions AS breach_regions, numbers AS breach_numbers
FROM breaches;

CREATE VIEW v_units AS
SELECT r.run_id, u.unit_id, u.name AS unit, u.region, u.population, u.x, u.y, u.area, u.perimeter,
       u.subdivision, u.minority, u.minority_base, u.baseline
FROM runs r JOIN units u USING (instance_id);

CREATE VIEW v_borders AS
SELECT r.run_id, a.unit_id AS a, b.unit_id AS b, length, is_link
FROM runs r JOIN units a USING (instance_id)
JOIN borders ON borders.a = a.unit_key JOIN units b ON b.unit_key = borders.b;

CREATE VIEW v_pairs AS
SELECT r.run_id, a.unit_id AS a, b.unit_id AS b,
       CASE WHEN together THEN 'together' ELSE 'apart' END AS rule
FROM runs r JOIN units a USING (instance_id)
JOIN pairs ON pairs.a = a.unit_key JOIN units b ON b.unit_key = pairs.b;

CREATE VIEW v_kept AS
SELECT r.run_id, u.unit_id, u.whole_area, u.kept_district, u.kept_seats
FROM runs r JOIN units u USING (instance_id)
WHERE u.whole_area IS NOT NULL OR u.kept_district IS NOT NULL;

CREATE VIEW v_votes AS
SELECT run_id, unit_id, list, votes FROM votes JOIN units USING (unit_key);

CREATE VIEW v_picks AS
SELECT plan_id, name, note, query FROM picks;

CREATE VIEW v_bounds AS
SELECT run_id, region, districts, seats, goal, conditions, bound, method FROM bounds;

CREATE VIEW v_ensembles AS
SELECT e.ensemble_id, e.run_id,
       CASE WHEN count(*) = 1 THEN min(r.region) END AS region, count(*) AS regions,
       sum(r.districts) AS districts, sum(r.seats) AS seats,
       CASE WHEN count(DISTINCT r.tolerance_fraction) = 1 THEN min(r.tolerance) END AS tolerance,
       nullif(e.conditions, '') AS require, e.method, e.seed, min(r.exact) AS exact,
       (SELECT max(sample) FROM ensemble_samples WHERE ensemble_id = e.ensemble_id) AS samples,
       e.chains, e.rhat, e.ess, e.status, e.election, e.seconds, e.started_at, e.versions
FROM ensembles e JOIN ensemble_regions r USING (ensemble_id) GROUP BY e.ensemble_id;

CREATE VIEW v_ensemble_regions AS
SELECT ensemble_id, region, districts, seats, tolerance, exact, states, thinning, rhat, ess
FROM ensemble_regions;

CREATE VIEW v_samples AS
SELECT ensemble_id, sample, (sample - 1) % nullif(e.chains, 0) + 1 AS chain, weight,
       gallagher, efficiency_gap, mean_median, partisan_bias,
       mal, mal_max, d, g, t, cut_edges, deviation, splits, moved, polsby_popper, minority,
       deviation_range
FROM ensemble_samples JOIN ensembles e USING (ensemble_id);

CREATE VIEW v_sample_seats AS
SELECT ensemble_id, sample, weight, list,
       CAST(substr(list_seats, start, digits) AS INTEGER) AS seats
FROM ensemble_samples JOIN ensemble_lists USING (ensemble_id);
