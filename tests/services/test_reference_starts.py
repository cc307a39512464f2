"""A run starts from the plans that it is given, and on a large map from a balanced one."""

import pytest

from mcpen import Study
from mcpen.model.instance import Instance, Unit
from tests.conftest import solve_into
from tests.instances import grid, write_folder

CRITERIA = "mal", "mal_max", "d", "g", "-t"


def solved(folder, instance, toml, plans=None, **flags):
    write_folder(folder, instance, toml, plans)
    solve_into(folder / "run.db", folder, **{"effort": 0.005, "workers": 1} | flags)
    return Study(folder / "run.db")


def blocks(instance, rows, columns):
    return [(u.id, f"{int(u.id[:3]) // rows}-{int(u.id[3:]) // columns}") for u in instance.units]


def vectors(study, where):
    rows = study.sql(f"SELECT {', '.join(CRITERIA)} FROM v_plans WHERE {where}")
    return [list(row.values()) for row in rows]


@pytest.mark.parametrize("method", ["hybrid", "paper"])
@pytest.mark.parametrize("side", [8, 12])
def test_no_run_ends_worse_than_a_plan_that_it_was_given(tmp_path, method, side):
    instance = grid(side, side)
    plans = {
        "current": blocks(instance, side // 2, side // 2),
        "rival": blocks(instance, side // 4, side),
    }
    with solved(
        tmp_path, instance, "districts = 4", plans, method=method, archive_limit=1
    ) as study:
        found = vectors(study, "kind = 'archive'")
        for name in plans:
            given = vectors(study, f"name = '{name}'")[0]
            assert any(all(map(float.__le__, map(float, plan), given)) for plan in found), name


def test_a_given_plan_counts_in_an_allocation_that_the_run_does_not_choose(tmp_path):
    instance = grid(8, 6, regions=2)
    lopsided = [(u.id, u.id[3:] if u.region == "R0" else "south") for u in instance.units]
    with solved(tmp_path, instance, "districts = 7", {"rival": lopsided}, criteria="mal") as study:
        quotas = study.sql("SELECT region, districts, is_leading FROM v_archives WHERE plans")
        assert {"region": "R0", "districts": 6, "is_leading": 0} in quotas


@pytest.mark.parametrize("side", [8, 12])
def test_a_plan_that_nearly_fits_is_mended(tmp_path, side):
    instance = grid(side, side)
    current = dict(blocks(instance, side // 2, side // 2)) | {"000000": "1-1"}  # An exclave.
    flags = {"criteria": "deviation,moved"}
    with solved(
        tmp_path, instance, "districts = 4", {"current": [*current.items()]}, **flags
    ) as study:
        (row,) = study.sql("SELECT min(moved) AS moved FROM v_plans WHERE kind = 'archive'")
        assert row["moved"] == instance.by_id["000000"].population


def test_a_large_map_has_a_balanced_and_compact_plan_at_once(tmp_path):
    flags = {"criteria": "cut_edges,deviation", "require": "deviation <= 0.5"}
    with solved(tmp_path, grid(48, 48), "districts = 16", **flags) as study:
        (row,) = study.sql("SELECT min(cut_edges) AS cut FROM v_plans WHERE kind = 'archive'")
        squares = 6 * 48
        assert row["cut"] < 1.25 * squares
        assert study.verify() == []


def test_a_given_plan_counts_with_seats_that_the_seat_rule_would_not_give(tmp_path):
    # The seat rule gives these districts 1 and 5 seats, which is 44% off in the smaller.
    units = [Unit("a", "A", "R", 144, 0, 0), Unit("b", "B", "R", 456, 1, 0)]
    instance, current = Instance.of("two", units, [("a", "b")]), [("a", 1, 2), ("b", 2, 4)]
    toml, bound = "districts = 2\nseats = 6\nmin_seats = 1\nmax_seats = 5", "deviation <= current"
    flags = {"criteria": "deviation,moved", "require": bound}
    with solved(tmp_path, instance, toml, {"current": current}, **flags) as study:
        assert study.query("min deviation").plans[0].scores["deviation"] == pytest.approx(28)
        assert study.verify() == []
