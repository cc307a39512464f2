"""A run on `deviation_range` across regions, against every legal plan of the nation."""

from itertools import product

from mcpen import Study
from mcpen.model.plan import Plan
from mcpen.model.scoring import Scorer
from mcpen.store.database import Database
from tests.conftest import solve_into, solve_without_tradeoffs
from tests.instances import grid, legal_plans, naive_front, write_folder


def solved(folder, **flags):
    """Solve two regions, and score every national plan of the run's one allocation."""
    # On this map, the regions' own fronts of range and D miss part of the nation's.
    write_folder(folder, grid(6, 3, seed=3, regions=2), "districts = 5\nseats = 5\n")
    run = solve_without_tradeoffs(folder / "mcpen.db", folder, **flags)
    with Database(folder / "mcpen.db") as database:
        instance, archives = database.instance(run), database.archives(run)
    assert [archive.exact for archive in archives] == [True, True]
    options = [legal_plans(instance, run.rules, a.region, a.quota) for a in archives]
    scorer = Scorer(instance, run.seats)
    plans = (Plan.joined(instance, parts) for parts in product(*options))
    every = map(scorer.score, plans)
    return sorted(naive_front({(scores["deviation_range"], scores["d"]) for scores in every}))


def lowest_d(folder, most):
    with Study(folder / "mcpen.db") as study:
        return study.query(f"min D where deviation_range <= {most!r}").plans[0].scores["d"]


def test_the_nations_whole_front_can_be_combined_from_the_archives(tmp_path, mcpen):
    front = solved(tmp_path, criteria="d,deviation_range")
    assert [(most, lowest_d(tmp_path, most)) for most, _ in front] == front
    mcpen("verify")


def test_a_required_range_leaves_the_plans_that_meet_it_for_the_nation(tmp_path, mcpen):
    most, d = solved(tmp_path, criteria="d")[0]
    solve_into(
        tmp_path / "mcpen.db", tmp_path, criteria="d", require=f"deviation_range <= {most!r}"
    )
    assert lowest_d(tmp_path, most) == d
    mcpen("verify")
