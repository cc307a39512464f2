"""Seeded runs whose archives must stay those of release 0.1.0, through the public surface alone.

To record them, run this file with the release on the path: it prints seeded_runs.json.
The default run is not among them, as it now searches more allocations than the release did.
The map has no current plan, which a run now starts from.
"""

import hashlib
import json
import random
import tempfile
from collections import defaultdict
from itertools import product
from pathlib import Path

import mcpen

ROWS, COLUMNS = 10, 6
RUNS = {
    "paper": {"method": "paper", "effort": 0.02},
    "allocation": {"allocation": "allocation.csv", "effort": 0.05, "seed": 7, "archive_limit": 200},
}


def write_map(folder):
    """Write two regions of 30 units each, which is too many to enumerate."""
    draw, cells = random.Random(12), list(product(range(ROWS), range(COLUMNS)))
    units = [
        f"u{r}{c},R{r // 5},{draw.randrange(500, 9000)},{1000 * c + draw.randrange(400)},{1000 * r}"
        for r, c in cells
    ]
    borders = [f"u{r}{c},u{r + 1}{c}" for r, c in cells if r + 1 < ROWS]
    borders += [f"u{r}{c},u{r}{c + 1}" for r, c in cells if c + 1 < COLUMNS]
    files = {
        "units.csv": ["id,region,population,x,y", *units],
        "adjacency.csv": ["a,b", *borders],
        "allocation.csv": ["region,districts,seats", "R0,5,20", "R1,5,20"],
        "instance.toml": ["districts = 10", "seats = 40"],
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n")


def archives_of(name, folder):
    """Solve, and give each archive's size with a digest of its plans."""
    write_map(folder)
    mcpen.solve(folder, db=folder / "mcpen.db", workers=1, **RUNS[name])
    archives = defaultdict(list)
    with mcpen.Study(folder / "mcpen.db") as study:
        for plan in study.sql("SELECT * FROM v_plans WHERE kind = 'archive' ORDER BY fingerprint"):
            archives["{region}:{districts}/{seats}".format(**plan)].append(plan["fingerprint"])
    return {
        archive: [len(plans), hashlib.sha256(" ".join(plans).encode()).hexdigest()[:16]]
        for archive, plans in sorted(archives.items())
    }


if __name__ == "__main__":
    recorded = {}
    for run in RUNS:
        with tempfile.TemporaryDirectory() as scratch:
            recorded[run] = archives_of(run, Path(scratch))
    print(json.dumps(recorded, indent=1))
