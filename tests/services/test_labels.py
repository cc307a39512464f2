import csv
import json
import shutil
import sqlite3
from contextlib import closing
from io import StringIO
from pathlib import Path

import pytest

from mcpen import InputError, Study
from mcpen.render.comparison import moves_table
from tests.conftest import solve_into
from tests.instances import grid, write_counties, write_folder


def assigned(path, plan_id):
    """Read each unit's number and label, with no help from mcpen."""
    with closing(sqlite3.connect(path)) as plain:
        sql = "SELECT unit_id, district, label FROM v_assignments WHERE plan_id = ?"
        return {unit: (number, label) for unit, number, label in plain.execute(sql, [plan_id])}


def renumbered(study):
    """Find a national plan with a district whose number is another's label."""
    for plan in study.query("max T top 20").plans:
        districts = study.districts(plan)
        labels = [d.label for d in districts]
        if any(str(d.district) in labels and str(d.district) != d.label for d in districts):
            return plan
    raise AssertionError("Every plan is numbered as it is labelled.")


def check_views(path):
    with Study(path) as study:
        national = study.query("min D top 3").plans
        for plan in national:
            whole = assigned(path, plan.plan_id)
            assert set(whole.values()) == {(d.district, d.label) for d in study.districts(plan)}
            assert len({label for _, label in whole.values()}) == plan.districts
            for part in study.sql(f"SELECT part_id FROM v_parts WHERE plan_id = {plan.plan_id}"):
                labels = assigned(path, part["part_id"]).items()
                assert all(whole[unit][1] == label for unit, (_, label) in labels)
        assert study.verify() == []
        return national


def test_the_views_agree_with_python_and_with_compare(town):
    with Study(town.path) as study:
        for plan in check_views(town.path):
            matches = [match for match in study.compare(plan).districts if match.label]
            assert all(m.label == m.other_label or m.label[0] == "N" for m in matches)


def test_the_upgrade_labels_old_plans(tmp_path):
    old = Path(__file__).parents[1] / "store/version-1.db"
    check_views(shutil.copy(old, tmp_path / "old.db"))


@pytest.mark.parametrize("rows", [None, [("000000", "Left", 2), ("000001", "Right", 2)]])
def test_runs_with_no_current_plan_or_a_partial_one(tmp_path, rows):
    plans = {"current": rows} if rows else {}
    folder = write_folder(tmp_path / "map", grid(2, 3, regions=2), "districts=4\nseats=4\n", plans)
    solve_into(tmp_path / "mcpen.db", folder)
    with Study(tmp_path / "mcpen.db") as study:
        labels = {d.label for d in study.districts(check_views(tmp_path / "mcpen.db")[0])}
    assert labels & ({"Left", "Right"} if rows else {"1a"})
    assert ("N2a" if rows else "2a") in labels


def test_names_are_labels_too(tmp_path):
    write_counties(tmp_path / "map")
    solve_into(tmp_path / "mcpen.db", tmp_path / "map", effort=0.01, criteria="mal", method="paper")
    with Study(tmp_path / "mcpen.db") as study:
        labels = {district.label for district in study.districts("min MAL")}
    assert labels == {"West", "Mid, North", "Éast", "N1"}


def test_a_part_from_a_run_with_another_current_plan_is_labelled_again(tmp_path):
    instance, path = grid(2, 3, regions=2), tmp_path / "mcpen.db"
    for names in ("ABCD", "DCBA"):
        rows = [
            (u.id, names[at], 1) for u, at in zip(instance.units, (0, 0, 1, 2, 2, 3), strict=True)
        ]
        rules = "districts=4\nseats=4\n"
        solve_into(path, write_folder(tmp_path / names, instance, rules, {"current": rows}))
    with Study(path, run=1) as study:
        part = study.query("min D", region="R0").plans[0]
    with Study(path, run=2) as study:
        (plan,) = study.query(f"max T where includes({part.plan_id})").plans
        assert {d.label for d in study.districts(plan) if d.region == "R0"} == {"D", "C"}
        study.delete_run(1)
        assert study.verify() == []


def test_verify_finds_a_wrong_label(town):
    with closing(sqlite3.connect(town.path)) as plain, plain:
        ((plan_id,),) = plain.execute("SELECT min(plan_id) FROM plans WHERE kind = 'archive'")
        swap = "UPDATE plan_districts SET shown_label = '99' WHERE plan_id = ? AND number = 1"
        plain.execute(swap, [plan_id])
    with Study(town.path) as study:
        assert [fault["plan_id"] for fault in study.verify()] == [plan_id]


def test_export_gives_numbers_unless_asked(mcpen, town):
    with Study(town.path) as study:
        plan_id = renumbered(study).plan_id
    for at, flags in enumerate([(), ("--labels",)]):
        rows = csv.DictReader(StringIO(mcpen("export", plan_id, "-o", "-", *flags).stdout))
        expected = {unit: str(pair[at]) for unit, pair in assigned(town.path, plan_id).items()}
        assert {row["id"]: row["district"] for row in rows} == expected


def test_a_move_takes_a_number_or_with_labels_a_label(town):
    with Study(town.path) as study:
        plan = renumbered(study)
        before = assigned(town.path, plan.plan_id)
        options = [o for c in ("D", "MAL") for o in study.edit(plan, improve=c)["improvements"]]
        move = next(o for o in options if o["target"] != o["target_label"])
        by_number = study.edit(plan, f"{move['unit_id']}={move['target']}", save=True)
        by_label = study.edit(plan, f"{move['unit_id']}={move['target_label']}", labels=True)
        assert by_number["criteria"] == by_label["criteria"]
        after = assigned(town.path, by_number["plan"]["plan_id"])
        touched = move["source_label"], move["target_label"]
        assert all(after[u][1] == x for u, (_, x) in before.items() if x not in touched)
        assert study.verify() == []


def test_no_unit_seems_to_move_to_where_it_was(town):
    with Study(town.path) as study:
        plans = [study.query(goal).plans[0] for goal in ("min D", "max T", "min G", "max D")]
        comparisons = [study.compare(plan, other) for plan in plans for other in plans]
    assert any(m.label == m.other_label for c in comparisons for m in c.moves)
    assert all(row[2] != row[3] for c in comparisons for row in moves_table(c).rows)


def test_a_regions_comparison_says_when_seats_differ(chile_path):
    with Study(chile_path) as study:
        notes = study.compare("min MAL", region="Metropolitana").notes
    assert any("has 61 seats here, and current has 47" in note for note in notes)


def test_a_districts_units_came_went_or_stayed(mcpen, town):
    with Study(town.path) as study:
        plan = renumbered(study)
        now, today = (assigned(town.path, p.plan_id) for p in (plan, study.plan("current")))
        for district in study.districts(plan):
            has, had = ({u for u in side if side[u][1] == district.label} for side in (now, today))
            rows = study.district_units(plan, district.label)
            for change, units in {
                "came": has - had,
                "went": had - has,
                "stayed": has & had,
            }.items():
                assert {row["unit_id"] for row in rows if row["change"] == change} == units
        shown = mcpen("show", plan.plan_id, "--district", min(has), "--format", "json")
        assert json.loads(shown.stdout) == rows
        with pytest.raises(InputError, match="neither a district"):
            study.district_units(plan, "nowhere")


@pytest.mark.parametrize(
    ("by", "legend"),
    [("gap", "[#]≥+0.5"), ("list", "[░]"), ("change", "[▒]moves"), ("settled", "[▓]<50%")],
)
def test_show_shades_its_map(mcpen, chile_path, by, legend):
    shown = mcpen("show", "min MAL", "--region", "Maule", "--shade", by, "--db", chile_path)
    assert legend in shown.stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--shade gap --no-map", "needs the map"),
        ("--among x", "only for"),
        ("--shade settled --among nonsense", "nonsense"),
    ],
)
def test_show_says_why_it_cannot_shade(mcpen, town, flags, cause):
    assert cause in mcpen("show", "current", *flags.split(), status=2).stderr
