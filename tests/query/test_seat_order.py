"""Among national plans that tie, a region with more people does not get fewer seats."""

from dataclasses import replace

import pytest

import mcpen
from mcpen.model.instance import Instance
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope
from mcpen.store.database import Database
from tests.instances import grid, inversions, write_folder
from tests.query.oracle import national_candidates, tie_break

SENATE = {"districts": 16, "seats": 50, "min_seats": 2, "max_seats": 5}
SENATE |= {"population": "roll_2024", "region_column": "region_2018"}


@pytest.fixture(scope="module")
def spare_seats(tmp_path_factory):
    """A region too large for its seats, and four that can share the spare ones in many ways."""
    instance = grid(5, 2, seed=3, regions=5)
    units = [
        replace(unit, population=unit.population * (40 if unit.region == "R2" else 1))
        for unit in instance.units
    ]
    folder = write_folder(
        tmp_path_factory.mktemp("spare"), Instance.of("", units, instance.borders)
    )
    rules = {"districts": 6, "seats": 14, "min_seats": 1, "max_seats": 3}
    run = mcpen.solve(folder, db=folder / "mcpen.db", workers=1, effort=0.05, **rules)
    with Database(folder / "mcpen.db") as database:
        yield Scope(database, run), national_candidates(database, run)


@pytest.mark.parametrize("top", [1, 4, 20])
@pytest.mark.parametrize("goal", ["min mal", "min d", "max t", "min mal_max", "max mal"])
def test_queries_agree_with_brute_force(spare_seats, goal, top):
    scope, candidates = spare_seats
    instance, (direction, column) = scope.database.instance(scope.run), goal.split()
    sign = 1 if direction == "min" else -1
    ranked = sorted(
        (sign * c.scores[column], tie_break(instance, c), c.plan.fingerprint) for c in candidates
    )
    assert len({rank[1] for value, rank, _ in ranked if value == ranked[0][0]}) > 1
    runner = QueryRunner(scope, f"{goal} top {top}")
    assert [plan.fingerprint for plan in runner.answer.plans] == [row[2] for row in ranked[:top]]
    listed = [scope.database.plan(plan_id).fingerprint for plan_id in runner.ranked_ids()]
    assert listed == [row[2] for row in ranked if row[2] in listed]


@pytest.mark.parametrize("limit", ["model.seat_order._MAX_STEPS", "query.national.ties._WORK"])
def test_an_answer_says_when_its_ties_were_too_many_to_order(spare_seats, limit, monkeypatch):
    def gives_up():
        notes = QueryRunner(spare_seats[0], "max mal top 20").answer.notes
        return any("Too many plans tie" in note for note in notes)

    assert not gives_up()
    monkeypatch.setattr(f"mcpen.{limit}", 0)
    assert gives_up()


def test_chiles_senate(tmp_path):
    mcpen.solve(db=tmp_path / "senate.db", workers=1, effort=0.05, **SENATE)
    with mcpen.Study(tmp_path / "senate.db") as study:
        for plan in ("min MAL", "min D", "max T given MAL*", "compromise where MAL <= 30"):
            districts = study.districts(plan)
            assert inversions([d.population for d in districts], [d.seats for d in districts]) == 0
        assert not study.sql(
            "WITH sized AS (SELECT allocation, seats, (SELECT sum(population) FROM v_units u"
            " WHERE u.region = a.region) AS people FROM v_allocations a)"
            " SELECT * FROM sized a JOIN sized b USING (allocation)"
            " WHERE a.people > b.people AND a.seats < b.seats"
        )
        assert {gain["plan_id"] for gain in study.report()["gains"]} == {
            study.plan("min MAL").plan_id
        }
        assert study.verify() == []
