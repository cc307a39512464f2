"""Whole runs, through the library."""

import pytest
from hypothesis import given, settings

from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import Scorer
from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import cases, legal_plans, naive_front, write_folder
from tests.processes import archived_plans


def vector(scores):
    return tuple(criterion.sign * scores[criterion.column] for criterion in PAPER_CRITERIA)


@pytest.mark.parametrize(
    ("flags", "optimum"),
    [
        pytest.param(
            {"seats": 120, "min_seats": 2, "effort": 0.3}, 2.250472, marks=pytest.mark.slow
        ),
        ({"allocation": "paper-allocation.csv", "effort": 0.1}, 3.282276),
        pytest.param(
            {"allocation": "paper-allocation.csv", "method": "paper"},
            3.282276,
            marks=pytest.mark.slow,
        ),
    ],
)
def test_chile_under_other_rules(tmp_path, flags, optimum):
    run = solve_into(tmp_path / "mcpen.db", archive_limit=1500, **flags)
    assert (round(run.mal_best, 6), run.proven) == (optimum, True)


def test_chile(chile_path):
    with Database(chile_path) as database:
        run = database.run()
        references = database.references(run)
    assert (round(run.mal_best, 6), run.proven, run.status) == (3.281785, True, "finished")
    assert round(references["current"].scores["mal"], 4) == 9.9027
    assert round(references["binominal"].scores["mal"], 3) == 16.342
    assert references["phase1"].scores["mal"] == run.mal_bound


@settings(max_examples=25)
@given(cases(regions=(1, 3), units=(2, 7), most_districts=5))
def test_small_maps_get_the_fronts_that_brute_force_gives(tmp_path_factory, case):
    instance, rules = case
    folder = write_folder(tmp_path_factory.mktemp("map"), instance)
    run = solve_into(folder / "mcpen.db", folder, **vars(rules))
    scorer = Scorer(instance, rules.seats)
    with Database(folder / "mcpen.db") as database:
        assert not verify_database(database).faults
        for archive in database.archives(run):
            stored = database.candidates(archive)
            plans = legal_plans(instance, rules, archive.region, archive.quota)
            assert archive.exact
            assert {vector(p.scores) for p in stored} == naive_front(
                vector(scorer.score(p)) for p in plans
            )


@settings(max_examples=25)
@given(cases(regions=(2, 3), units=(3, 6), most_districts=7))
def test_the_lowest_mal_is_found_where_contiguity_calls_for_another_allocation(
    tmp_path_factory, case
):
    instance, rules = case
    scorer, lowest = Scorer(instance, rules.seats), {(0, 0): 0}
    for region, units in instance.regions.items():
        earlier, lowest = lowest, {}
        for k in range(1, len(units) + 1):
            for s in range(k * rules.min_seats, min(rules.seats, k * rules.max_seats) + 1):
                mal = min(
                    scorer.score(plan)["mal"]
                    for plan in legal_plans(instance, rules, region, RegionQuota(k, s))
                )
                for (districts, seats), before in earlier.items():
                    lowest[districts + k, seats + s] = min(
                        before + mal, lowest.get((districts + k, seats + s), 100)
                    )
    folder = write_folder(tmp_path_factory.mktemp("map"), instance)
    assert solve_into(folder / "mcpen.db", folder, **vars(rules)).mal_best == pytest.approx(
        lowest[rules.total]
    )


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_the_seed_decides_the_plans_and_the_workers_do_not(city, method):
    def fingerprints(**flags):
        run = solve_into(
            city / "mcpen.db", city, method=method, effort=0.05, archive_limit=100, **flags
        )
        with Database(city / "mcpen.db") as database:
            assert any(archive.thinned for archive in database.archives(run))
            return [plan.fingerprint for plan in database.run_plans(run)]

    assert fingerprints(workers=1) == fingerprints(workers=2) != fingerprints(workers=2, seed=2)


def test_only_one_region_is_drawn(town_folder, tmp_path):
    run = solve_into(tmp_path / "mcpen.db", town_folder, only="r1")
    with Database(tmp_path / "mcpen.db") as database:
        assert {archive.region for archive in database.archives(run)} == {"R1"}
    assert (run.mal_best, run.proven) == (None, False)


def test_other_criteria_and_no_regions(town_folder, tmp_path):
    run = solve_into(
        tmp_path / "mcpen.db",
        town_folder,
        criteria="Deviation, cut_edges",
        no_regions=True,
        effort=0.05,
    )
    with Database(tmp_path / "mcpen.db") as database:
        assert [archive.region for archive in database.archives(run)] == ["all"]
        assert not verify_database(database).faults
    assert [criterion.column for criterion in run.criteria] == ["cut_edges", "deviation"]


def test_a_reference_plan_can_fix_the_allocation(town, town_folder):
    run = solve_into(town.path, town_folder, allocation="current")
    assert town.leading_allocation(run) == {"R0": (2, 6), "R1": (3, 7)}


def test_bounds_steer_the_search_from_a_start_that_breaks_them(city):
    run = solve_into(
        city / "mcpen.db",
        city,
        require="deviation <= 0.5",
        criteria="cut_edges",
        no_regions=True,
        effort=0.05,
    )
    with Database(city / "mcpen.db") as database:
        (plan,) = archived_plans(database, run)
        assert plan.scores["deviation"] <= 0.5 and not verify_database(database).faults


@pytest.mark.slow
def test_one_seat_a_district_on_all_of_chile(tmp_path):
    flags = {"districts": 30, "seats": 30, "min_seats": 1, "max_seats": 1, "archive_limit": 50}
    run = solve_into(tmp_path / "mcpen.db", no_regions=True, effort=0.04, **flags)
    with Database(tmp_path / "mcpen.db") as database:
        assert run.mal_bound <= run.mal_best < 5 and not verify_database(database).faults


@pytest.mark.parametrize("method", ["hybrid", "paper"])
@pytest.mark.parametrize("seconds", [0.001, 1])
def test_any_time_limit_ends_with_a_sound_national_plan(city, method, seconds):
    run = solve_into(city / "mcpen.db", city, method=method, time_limit=seconds, archive_limit=100)
    with Database(city / "mcpen.db") as database:
        assert run.mal_best >= run.mal_bound and not verify_database(database).faults
