"""The databases that several suites measure on. Each is made once."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from benchmarks.measuring import mcpen

_COPY_PLANS = """
INSERT INTO plans
SELECT plan_id + :shift, run_id, kind, name, fingerprint || :copy, region, districts, seats,
       nation_seats, parent_id, mal, mal_max, d + :copy * 0.1, g, t + :copy * 0.1, cut_edges,
       deviation, splits, moved, polsby_popper, minority, deviation_range, deviation_high,
       deviation_low
FROM plans WHERE kind = 'archive' AND districts > 1 AND plan_id <= :last
"""
_COPY_DISTRICTS = """
INSERT INTO plan_districts
SELECT plan_id + :shift, number, label, district_id, pd.seats
FROM plan_districts pd JOIN plans USING (plan_id)
WHERE kind = 'archive' AND districts > 1 AND plan_id <= :last
"""


def default_path(folder: Path, seed: int = 1) -> Path:
    return folder / ("default.db" if seed == 1 else f"default-{seed}.db")


def default(folder: Path, seed: int = 1) -> Path:
    """The default run on Chile."""
    if not (path := default_path(folder, seed)).exists():
        mcpen("solve", "--seed", seed, "--db", path)
    return path


def tenfold(folder: Path) -> Path:
    """The same with each plan ten times. Copies trade a little D for T, so none dominates."""
    if not (path := folder / "tenfold.db").exists():
        shutil.copy(default(folder), path)
        with closing(sqlite3.connect(path)) as connection, connection:
            (last,) = connection.execute("SELECT max(plan_id) FROM plans").fetchone()
            for copy in range(1, 10):
                for sql in (_COPY_PLANS, _COPY_DISTRICTS):
                    connection.execute(sql, {"copy": copy, "shift": copy * last, "last": last})
            connection.execute("UPDATE archives SET plans = 10 * plans WHERE districts > 1")
    return path
