"""The trade-offs of a run over every allocation, and `seats_only`."""

import random
from itertools import product

import pytest

from mcpen import Study
from mcpen.errors import InputError
from mcpen.model.criteria import MOVED, D, G, T
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.scoring import Scorer
from mcpen.services.moved_curve import find_moved_curve
from mcpen.services.solve import solve_instance
from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from mcpen.support.progress import Observer
from tests.conftest import solve_into
from tests.instances import grid, legal_plans, naive_front, random_map, write_folder
from tests.processes import SHORT_TASKS, ask


def small_map(folder, seed):
    """Write a map of three regions, with a legal plan of today that has uneven seats."""
    rng = random.Random(seed)
    instance, rules = random_map(seed, [6, 5, 4], 10**5), Rules(6, 14, 1, 4)
    today = [
        rng.choice(legal_plans(instance, rules, region, RegionQuota(2, seats)))
        for region, seats in zip(instance.regions, (3, 4, 7), strict=True)
    ]
    districts = enumerate((d for plan in today for d in plan.districts), 1)
    rows = [(unit, number, d.seats) for number, d in districts for unit in d.units]
    return write_folder(folder, instance, plans={"current": rows}), rules


def brute_force_fronts(instance, rules):
    """Give the national front of MAL and each criterion, over every allocation."""
    scorer, fronts = Scorer(instance, rules.seats), {}
    options = [
        {
            (k, s): [scorer.score(p) for p in legal_plans(instance, rules, name, RegionQuota(k, s))]
            for k in range(1, min(len(units), rules.districts - len(instance.regions) + 1) + 1)
            for s in range(k * rules.min_seats, min(rules.seats, k * rules.max_seats) + 1)
        }
        for name, units in instance.regions.items()
    ]
    allocations = [a for a in product(*options) if tuple(map(sum, zip(*a))) == rules.total]  # noqa: B905
    for c in (D, G, T, MOVED):
        regional = [
            {q: naive_front((s["mal"], c.sign * s[c.column]) for s in o[q]) for q in o}
            for o in options
        ]
        sums = {
            (round(sum(mal for mal, _ in parts), 9), round(sum(value for _, value in parts), 3))
            for allocation in allocations
            for parts in product(*(r[q] for r, q in zip(regional, allocation, strict=True)))
        }
        fronts[c] = []
        for mal, value in sorted(sums):
            if not fronts[c] or value < fronts[c][-1][1]:
                fronts[c].append((mal, value))
    return fronts


@pytest.mark.parametrize(("seed", "enumerated"), [(1, True), (3, False)])
def test_national_answers_are_those_of_brute_force(tmp_path, monkeypatch, seed, enumerated):
    if not enumerated:
        monkeypatch.setattr("mcpen.solver.tradeoffs.opening._MAX_ENUMERATED_UNITS", 0)
        monkeypatch.setattr("mcpen.solver.phase2.tasks._MOVES_PER_TASK", SHORT_TASKS)
    (folder, rules), path = small_map(tmp_path / "map", seed), tmp_path / "mcpen.db"
    run = solve_into(path, folder, **vars(rules))
    with Database(path) as database:
        fronts = brute_force_fronts(database.instance(run), rules)
        curve = find_moved_curve(database)
        assert not verify_database(database).faults
    stored = [(round(p.scores["mal"], 9), p.scores["moved"]) for p in reversed(curve.plans)]
    assert stored == fronts[MOVED] and len(stored) > 1
    assert stored[-1] == (pytest.approx(curve.seats_only.scores["mal"]), 0)
    assert run.mal_best == pytest.approx(stored[0][0])
    with Study(path) as study:
        for criterion, front in fronts.items():
            for mal, value in front[:: 1 + len(front) // 4]:
                best = study.query(f"{criterion.goal} where MAL <= {mal + 1e-8:.9f}").plans[0]
                assert criterion.sign * best.scores[criterion.column] == pytest.approx(value)


def test_a_cap_on_stored_plans_spares_the_fronts_that_proofs_rest_on(tmp_path, monkeypatch):
    monkeypatch.setattr("mcpen.solver.pen.Pen.storable", lambda *_: 1)
    (folder, rules), path = small_map(tmp_path / "map", 1), tmp_path / "mcpen.db"
    run = solve_into(path, folder, **vars(rules))
    with Database(path) as database:
        instance = database.instance(run)
    scorer = Scorer(instance, rules.seats)
    drawn = ask(path, "SELECT region, districts, seats FROM v_archives WHERE thinned")
    assert drawn
    with Study(path) as study:
        for region, districts, seats in drawn:
            plans = legal_plans(instance, rules, region, RegionQuota(districts, seats))
            for mal, d in naive_front((s["mal"], s["d"]) for s in map(scorer.score, plans)):
                text = f"min D where MAL <= {mal + 1e-8:.9f}"
                answer = study.query(text, region=f"{region}:{districts}/{seats}")
                assert (answer.plans[0].scores["d"], answer.proven) == (pytest.approx(d), True)


def test_chile_is_covered_from_today_to_the_optimum(chile_path):
    with Study(chile_path) as study:
        for region in ("Metropolitana:7/47", "Metropolitana:7/55"):
            assert study.query("min moved", region=region).plans[0].scores["moved"] == 0
        unchanged = study.query("min moved where MAL <= 7").plans[0]
        assert (unchanged.scores["moved"], round(unchanged.scores["mal"], 6)) == (0, 6.049388)
        assert study.query("min moved where MAL <= 5").plans[0].scores["moved"] < 1.1 * 181_503
        assert study.query("min G where MAL <= 5").plans[0].scores["g"] < 1.05 * 2_172_648
        tied = study.query("max T given MAL*", region="Metropolitana:9/61").plans[0]
        assert round(tied.scores["t"]) == 213_349
    reseated = "SELECT round(mal, 6) FROM v_plans WHERE name = 'seats_only' AND region IS NULL"
    assert ask(chile_path, reseated) == [(6.049388,)]


def test_the_summary_shows_seats_only_and_the_curve(mcpen, town_folder):
    shown = mcpen("solve", town_folder).stdout
    assert "given out afresh (seats_only)" in shown and "People moved" in shown
    assert max(map(len, shown.splitlines())) <= 80


def test_seats_only_needs_as_many_districts_and_its_name_is_reserved(town_folder, tmp_path):
    run = solve_into(tmp_path / "mcpen.db", town_folder, districts=4)
    with Database(tmp_path / "mcpen.db") as database:
        assert "seats_only" not in database.references(run)
        assert not find_moved_curve(database).plans
    instance = grid(2, 2)
    taken = write_folder(
        tmp_path / "taken", instance, plans={"seats_only": [(u.id, 1) for u in instance.units]}
    )
    with pytest.raises(InputError, match="seats_only is taken"):
        solve_into(tmp_path / "mcpen.db", taken, districts=2)


@pytest.mark.parametrize("flags", [{"allocation": "current"}, {"method": "paper", "effort": 0.1}])
def test_one_allocation_stays_one(town_folder, tmp_path, flags):
    run = solve_into(tmp_path / "mcpen.db", town_folder, **flags)
    with Database(tmp_path / "mcpen.db") as database:
        kept = {archive.region: archive.quota for archive in database.archives(run)}
        assert kept == database.leading_allocation(run) and len(database.archives(run)) == 2


def test_bounds_hold_in_every_quota(town_folder, tmp_path):
    solve_into(path := tmp_path / "mcpen.db", town_folder, require="G <= 1500")
    drawn = "FROM v_plans WHERE kind IN ('archive', 'found') AND districts > 1"
    ((quotas, highest),) = ask(path, f"SELECT count(DISTINCT seats), max(g) {drawn}")
    assert quotas > 2 and highest <= 1500


class StopsInTheTradeOffs(Observer):
    def __init__(self, tasks):
        self.tasks, self.counting = tasks, False

    def stage(self, text):
        self.counting = text.startswith("Trade-offs")

    def pulse(self):
        self.tasks -= self.counting
        if self.counting and not self.tasks:
            raise KeyboardInterrupt


def test_resuming_in_the_trade_offs_ends_as_an_unbroken_run_does(tmp_path, monkeypatch):
    monkeypatch.setattr("mcpen.solver.phase2.tasks._MOVES_PER_TASK", SHORT_TASKS // 5)
    instance = grid(10, 5, regions=2)
    rows = [(unit.id, (0, 0, 0, 1, 1, 2, 2, 3, 3, 4)[int(unit.id[:3])]) for unit in instance.units]
    folder = write_folder(tmp_path / "map", instance, plans={"current": rows})
    path = tmp_path / "mcpen.db"
    flags = {"districts": 5, "seats": 12, "min_seats": 2, "max_seats": 3, "effort": 0.1}
    assert solve_instance(folder, flags, path, StopsInTheTradeOffs(3)).run.status == "interrupted"
    resumed = solve_instance(None, {"resume": True}, path, StopsInTheTradeOffs(25))
    assert resumed.run.status == "interrupted"
    solve_into(path, resume=True, workers=1)
    solve_into(path, folder, **flags, workers=2)
    plans = "SELECT kind, fingerprint FROM v_plans WHERE kind IN ('archive', 'found') AND run_id = "
    broken, unbroken = (set(ask(path, f"{plans}{run_id}")) for run_id in (1, 2))
    assert broken == unbroken and {kind for kind, _ in broken} == {"archive", "found"}


def test_an_allocation_that_only_the_fronts_find_takes_the_lead(tmp_path, monkeypatch):
    monkeypatch.setattr("mcpen.solver.pen._MAX_ALTERNATIVES", 0)
    for seed in (4, 7, 9):
        instance, rules = random_map(seed, [6, 6], 10**5), Rules(6, 9, 1, 2)
        path = tmp_path / f"{seed}.db"
        run = solve_into(path, write_folder(tmp_path / str(seed), instance), **vars(rules))
        lowest = """SELECT min(mal) FROM v_plans JOIN v_archives USING (region, districts, seats)
                    WHERE is_leading AND kind = 'archive' GROUP BY region"""
        assert sum(mal for (mal,) in ask(path, lowest)) == pytest.approx(run.mal_best)
        assert ask(path, "SELECT max(allocation) FROM v_allocations WHERE is_leading") == [(2,)]


def test_a_plan_that_leaves_its_archive_stays_if_it_is_on_a_front(tmp_path):
    """The first save stores each search's start, which a plan with a lower D then displaces."""
    for seed in range(4):
        instance, rules = random_map(seed, [4, 4], 10**5), Rules(4, 4, 1, 1)
        path, scorer = tmp_path / f"{seed}.db", Scorer(instance, rules.seats)
        solve_into(path, write_folder(tmp_path / str(seed), instance), criteria="d", **vars(rules))
        lowest = """SELECT region, districts, min(mal) FROM v_plans
                    WHERE kind IN ('archive', 'found') GROUP BY 1, 2"""
        for region, districts, mal in ask(path, lowest):
            plans = legal_plans(instance, rules, region, RegionQuota(districts, districts))
            assert mal == min(scorer.score(plan)["mal"] for plan in plans)
