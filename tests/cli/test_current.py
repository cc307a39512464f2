"""Today's plan, when it is replaced and when it does not fit."""

import json
import shlex

from tests.processes import archives

UPPER_HOUSE = "--districts", 2, "--seats", 6, "--effort", 0.1
WARNING = "Today's plan has 5 districts and 13 seats, and this run 2 and 6"
COMMANDS = [
    ("compare", "min MAL"),
    ("simulate", "min MAL"),
    ("query", "min moved"),
    ("query", "closest to current"),
    ("runs", "--run", 1),
    ("report",),
]


def said(printed):
    return " ".join(printed.output.split())


def test_a_run_for_another_chamber_says_so(mcpen, town_folder):
    assert WARNING in said(mcpen("solve", town_folder, *UPPER_HOUSE))
    for command in COMMANDS:
        assert WARNING in said(mcpen(*command)), command
    assert WARNING not in said(mcpen("query", "min D"))


def test_current_replaces_it_everywhere_and_is_repeated_without_the_file(
    mcpen, town_folder, tmp_path
):
    rows = (
        f"{r:03}{c:03},{'North,4' if r < 3 else 'South,2'}\n" for r in range(6) for c in range(4)
    )
    (tmp_path / "upper.csv").write_text("id,district,seats\n" + "".join(rows))
    mcpen("solve", town_folder, *UPPER_HOUSE, "--current", "upper.csv")
    (tmp_path / "upper.csv").unlink()
    mcpen(*shlex.split(mcpen("runs", "--run", 1).stdout.split("Repeat:")[1])[1:])
    for command in COMMANDS:
        assert "like for like" not in said(mcpen(*command)), command
    sql = (
        "SELECT name, moved, label, d.seats FROM v_plans JOIN v_districts d USING (plan_id)"
        " WHERE v_plans.run_id = {} AND v_plans.region IS NULL"
        " AND name IN ('current', 'seats_only') ORDER BY name, label"
    )
    first, again = (
        json.loads(mcpen("sql", sql.format(n), "--format", "json").stdout) for n in (1, 2)
    )
    assert first == again and archives("mcpen.db", 1) == archives("mcpen.db", 2)
    assert [(row["label"], row["moved"]) for row in first] == [("North", 0), ("South", 0)] * 2
    assert [row["seats"] for row in first[:2]] == [4, 2]
    assert "Differs" not in mcpen("runs").stdout
