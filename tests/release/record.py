"""Record a release's answers: `python -m tests.release.record`.

Run it only against a release, never to make a failing test pass. It builds version-1-full.db
if that is missing, which takes mcpen 0.1.0, the release that writes format 1.
"""

import json
import shlex
import shutil
import sqlite3
from contextlib import chdir, closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from typer.testing import CliRunner

from mcpen.cli.app import app
from tests.release.questions import ANSWERS, FULL, SCENARIOS, STORE, ask, pack


def run(_question, arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def do(line, status=0):
    result = run(line, shlex.split(line))
    assert result.exit_code == status, (line, result.output)


def write_hamlet():
    """Two regions of six made-up units, with outlines, votes, pairs and a current plan."""
    from tests.maps import enriched, grid, write_folder

    from mcpen.model.instance import Pair

    instance = enriched(grid(4, 3, seed=5, regions=2), 5)
    first, second, *rest = instance.units
    units = (replace(first, name="Ñuñoa"), replace(second, name="O'Brien, Upper"), *rest)
    pairs = (Pair("000000", "000001", True), Pair("002000", "003002", False))
    current = [(u.id, int(u.id[:3]) + 1, 2 + (u.id[:3] == "001")) for u in units]
    rules = "districts = 4\nseats = 9\nmin_seats = 2\nmax_seats = 3\n"
    folder = write_folder(
        Path("hamlet"), replace(instance, units=units, pairs=pairs), rules, {"current": current}
    )
    votes = (f"{u.id},{u.population % 97},{u.population % 61}\n" for u in units)
    (folder / "votes.csv").write_text("id,Red,Blue\n" + "".join(votes))
    features = []
    for unit in units:
        row, column = int(unit.id[:3]), int(unit.id[3:])
        corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
        ring = [[10 + (column + x) / 8, 45 + (row + y) / 8] for x, y in corners]
        shape = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": {"id": unit.id}, "geometry": shape})
    outlines = {"type": "FeatureCollection", "features": features}
    (folder / "outlines.geojson").write_text(json.dumps(outlines))
    for name, rows in {
        "north": [row for row in current if row[1] <= 2],
        "broken": [(unit, 1 if unit == "003002" else d, 2 + (d == 2)) for unit, d, _ in current],
    }.items():
        lines = ["id,district,seats", *(",".join(map(str, row)) for row in rows)]
        Path(f"{name}.csv").write_text("\n".join(lines) + "\n")


def build_full():
    """Run 1 has one region, 2 has all, 3 is interrupted, and 4 is deleted: its ids are spent."""
    from mcpen.progress import Observer
    from mcpen.runs import solve

    class Interrupting(Observer):
        def stage(self, text):
            if text == "Storing the plans":
                raise KeyboardInterrupt

    write_hamlet()
    do("solve hamlet --workers 1 --only R1 --allocation current --criteria MAL,D")
    do("pick 'min D' --region R1 --name south --note 'from the first run'")
    do("solve hamlet --workers 1")
    do("pick 'min MAL' --name fairest --note 'Ñ, \"quoted\"\nand a second line'")
    do("evaluate north.csv --save north")
    do("evaluate broken.csv --save broken", status=1)
    for name, edit in {
        "regional_edit": "--region R0 --move 001000=1",
        "national_edit": "--move 000002=2 --move 003000=3",
    }.items():
        do(f"edit current {edit} --save")
        with closing(sqlite3.connect("mcpen.db")) as connection:
            (plan,) = connection.execute(
                "SELECT max(plan_id) FROM v_plans WHERE kind = 'edited' AND (region IS NULL) = ?",
                [name == "national_edit"],
            ).fetchone()
        do(f"pick {plan} --name {name} --note 'moved by hand'")
    stopped = solve("hamlet", {"workers": 1, "seed": 2}, "mcpen.db", Interrupting())
    assert stopped.status == "interrupted"
    do("solve hamlet --workers 1 --seed 3")
    do("runs --delete 4 --yes")
    do("verify")
    shutil.copyfile("mcpen.db", STORE / FULL)


def main():
    if not (STORE / FULL).exists():
        neutral_host = patch("socket.gethostname", return_value="example")
        with TemporaryDirectory() as folder, chdir(folder), neutral_host:
            build_full()
    lines = []
    for scenario in SCENARIOS:
        with TemporaryDirectory() as folder, chdir(folder):
            for question, answer in ask(scenario, run):
                entry = [scenario, question, pack(answer)]
                lines.append(json.dumps(entry, ensure_ascii=False, separators=(",", ":")))
    ANSWERS.write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")


if __name__ == "__main__":
    main()
