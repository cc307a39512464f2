"""Pairs and the further criteria, from the files to the stored plans."""

import shutil
from dataclasses import replace

import pytest
from hypothesis import given, settings

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.criteria import CRITERIA, PAPER_CRITERIA
from mcpen.model.instance import Pair
from mcpen.model.scoring import Scorer
from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import (
    enriched,
    grid,
    honours,
    legal_plans,
    lowest_total_gap,
    naive_front,
    paired_cases,
    write_folder,
)
from tests.processes import archived_plans


def vector(scores, criteria=PAPER_CRITERIA):
    return tuple(criterion.sign * scores[criterion.column] for criterion in criteria)


@settings(max_examples=40)
@given(paired_cases(units=(3, 7)))
def test_both_phases_match_brute_force(tmp_path_factory, case):
    instance, rules = case
    folder = write_folder(tmp_path_factory.mktemp("map"), instance)
    plans, scorer = legal_plans(instance, rules, "R0", rules.total), Scorer(instance, rules.seats)
    try:
        run = solve_into(folder / "mcpen.db", folder, **vars(rules))
    except (InputError, NoAnswerError):
        assert not plans
        return
    gap = lowest_total_gap(instance, rules, "R0", *rules.total)
    assert run.mal_bound == pytest.approx(50 * gap / instance.population / rules.seats)
    with Database(folder / "mcpen.db") as database:
        stored = {vector(plan.scores) for plan in archived_plans(database, run)}
        assert stored == naive_front(vector(scorer.score(plan)) for plan in plans)
        first = database.load_plan(database.references(run)["phase1"])
        assert honours(instance, [district.units for district in first.districts])
        assert not verify_database(database).faults


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_a_search_keeps_far_units_together_and_near_ones_apart(tmp_path, method):
    pairs = Pair("000000", "007005", True), Pair("003003", "003004", False)
    folder = write_folder(tmp_path, replace(grid(8, 8), pairs=pairs))
    flags = {"districts": 4, "method": method, "effort": 0.02, "archive_limit": 50}
    run = solve_into(folder / "mcpen.db", folder, **flags)
    with Database(folder / "mcpen.db") as database:
        plans = database.load_plans(p.plan_id for p in archived_plans(database, run)).values()
    assert len(plans) > 10
    for district in (plan.assignment for plan in plans):
        assert district["000000"] == district["007005"] and district["003003"] != district["003004"]


@pytest.mark.parametrize(
    ("rows", "status", "message"),
    [
        (
            "000000,000001,together 000001,000002,together 000000,000002,apart",
            2,
            "other pairs join",
        ),
        ("000000,005000,together", 2, "one is in R0 and the other in R1"),
        ("000000,001001,together 000000,000001,apart 000000,001000,apart", 2, "no connected"),
    ],
)
def test_contradictions_are_named(mcpen, town_folder, tmp_path, rows, status, message):
    (tmp_path / "pairs.csv").write_text(rows.replace(" ", "\n"))
    assert message in mcpen("solve", town_folder, "--pairs", "pairs.csv", status=status).stderr
    (tmp_path / "bare").mkdir()  # With no rules, as a graph or a shapefile comes.
    for name in ("units.csv", "adjacency.csv"):
        shutil.copy(town_folder / name, tmp_path / "bare")
    assert message in mcpen("check", "bare", "--pairs", "pairs.csv", status=1).stdout


def test_pairs_that_leave_no_connected_plan_exit_1(mcpen, tmp_path):
    crossing = Pair("000000", "001001", True), Pair("000001", "001000", True)
    write_folder(tmp_path / "square", replace(grid(2, 2), pairs=crossing))
    assert "pairs" in mcpen("solve", "square", "--districts", 2, status=1).stderr


@pytest.mark.parametrize("criterion", CRITERIA[5:], ids=lambda criterion: criterion.column)
def test_each_further_criterion_is_optimised_and_bounded(tmp_path, criterion):
    plain, goals = enriched(grid(3, 3), seed=2), (CRITERIA[2], criterion)
    current = [(unit.id, unit.id[:3]) for unit in plain.units]
    folder = write_folder(tmp_path, plain, "districts = 3\nseats = 7\n", {"current": current})
    run = solve_into(folder / "mcpen.db", folder, criteria=f"d,{criterion.column}")
    with Database(folder / "mcpen.db") as database:
        instance = database.instance(run)
        scorer = Scorer(instance, 7)
        every = [scorer.score(p) for p in legal_plans(instance, run.rules, "R0", run.rules.total)]
        stored = archived_plans(database, run)
        assert {vector(p.scores, goals) for p in stored} == naive_front(
            vector(s, goals) for s in every
        )
        best = min((s[criterion.column] for s in every), key=lambda value: criterion.sign * value)
        bound = f"{criterion.column} {'<=' if criterion.sign > 0 else '>='} {best!r}"
        run = solve_into(folder / "mcpen.db", folder, criteria="d", require=bound)
        (plan,) = archived_plans(database, run)
    assert plan.scores["d"] == min(s["d"] for s in every if s[criterion.column] == best)
