"""An audit's figures, against every plan of a small map counted one by one."""

import json
import math
import shutil
import statistics
from collections import defaultdict
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from mcpen.analysis.elections.election import Election
from mcpen.model.ensemble import StateSpace
from mcpen.model.plan import District, Plan
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import Scorer
from mcpen.model.subproblem import Subproblem
from mcpen.model.voting import ElectoralSystem
from mcpen.solver.sampling import enumeration
from mcpen.store.database import Database
from tests.ensembles import probabilities

TOLERANCE = 45
SHARES = "share_below", "share_equal", "share_above"


def two_list_measures(votes):
    """By the textbook, in fractions. The lists are the file's first and last."""
    pairs = [(row[0], row[-1]) for row in votes.tolist()]
    shares = sorted(Fraction(100 * a, a + b) for a, b in pairs)
    mean, wasted = sum(shares) / len(shares), 0
    for a, b in pairs:
        half = Fraction(a + b, 2)
        wasted += b - (a - half) if a >= b else (b - half) - a
    return {
        "efficiency_gap": 100 * wasted / sum(map(sum, pairs)),
        "mean_median": statistics.median(shares) - mean,
        "partisan_bias": Fraction(100 * sum(share > mean for share in shares), len(shares)) - 50,
    } | {f"vote_share_{rank}": share for rank, share in enumerate(shares, 1)}


def brute_force(path, regions, system=None, swings=None):
    """Give each measure's value for today's plan, and its values with their probabilities."""
    with Database(path) as database:
        run = database.run()
        instance, today = database.instance(run), database.load_reference(run, "current")
        election = Election(database.votes(run), system or ElectoralSystem(), swings or {})
    scorer = Scorer(instance, run.seats)

    def measures(plan):
        result, scores = election.hold(plan), scorer.score(plan)
        return (
            {criterion.column: scores[criterion.column] for criterion in run.scored}
            | dict(zip(election.lists, result.list_seats.tolist(), strict=True))
            | {"gallagher": round(result.gallagher, 10)}
            | (two_list_measures(result.votes) if run.max_seats == 1 else {})
        )

    quota = RegionQuota(2, run.seats // 2)
    problems = (Subproblem(instance, run.rules, region, quota) for region in regions)
    spaces = [probabilities(StateSpace(problem, Fraction(TOLERANCE))) for problem in problems]
    values = defaultdict(list)
    for choice in product(*(space.items() for space in spaces)):
        districts = [district for state, _ in choice for district in state]
        plan = Plan(tuple(District(str(n), *district) for n, district in enumerate(districts)))
        for name, value in measures(plan).items():
            values[name].append((value, math.prod(chance for _, chance in choice)))
    own = Plan(tuple(d for region in regions for d in scorer.by_region(today)[region]))
    return measures(own), values


def check(rows, own, values):
    """Exact rows must match to the last digits, and others within four standard errors."""
    assert {row["measure"] for row in rows} == set(own)
    for row in rows:
        value, pairs = own[row["measure"]], sorted(values[row["measure"]])
        outcomes, chances = np.array(pairs, float).T
        mean = outcomes @ chances
        sides = [sum(p for v, p in pairs if np.sign(v - value) == side) for side in (-1, 0, 1)]
        error = 0 if row["exact"] else 4 / math.sqrt(row["ess"])
        spread = math.sqrt((outcomes - mean) ** 2 @ chances)
        assert row["value"] == pytest.approx(float(value), abs=1e-9), row
        assert row["mean"] == pytest.approx(mean, abs=error * spread + 1e-8), row
        assert [row[name] for name in SHARES] == pytest.approx(sides, abs=error / 2 + 1e-9), row
        if row["exact"]:
            ends = outcomes[np.searchsorted(chances.cumsum(), [0.05 - 1e-9, 0.95 - 1e-9])]
            assert [row["low"], row["high"]] == pytest.approx(ends, abs=1e-9), row


@pytest.mark.parametrize("valley", ["lists", "single"], indirect=True)
def test_one_region_is_exact_on_every_measure(valley, tmp_path):
    rows = valley.audit(region="R1", tolerance=TOLERANCE)
    assert all(row["exact"] and row["rhat"] is None for row in rows)
    check(rows, *brute_force(tmp_path / "mcpen.db", ["R1"]))


@pytest.mark.parametrize(
    "valley", [pytest.param("lists", marks=pytest.mark.slow), "single"], indirect=True
)
def test_the_nation_by_both_methods(valley, tmp_path):
    due = brute_force(tmp_path / "mcpen.db", ["R0", "R1"])
    rows = valley.audit(tolerance=TOLERANCE)
    check(rows, *due)
    drawn = {row["measure"] for row in rows if not row["exact"]}
    assert drawn == {name for name in due[0] if name.startswith(("mean_", "partisan_", "vote_"))}
    rows = valley.audit(tolerance=TOLERANCE, method="chain", samples=4000, workers=1)
    assert all(row["mixed"] and not row["exact"] for row in rows)
    check(rows, *due)


@pytest.mark.parametrize("rule", ["sainte-lague", "hare", "block"])
def test_a_stored_ensemble_is_counted_by_any_system(valley, tmp_path, rule):
    valley.audit(region="R0", tolerance=TOLERANCE)
    flags = {"rule": rule, "threshold": 20, "national_threshold": 5}
    rows = valley.audit(region="R0", tolerance=TOLERANCE, swing={"Blue": 9}, **flags)
    assert rows[0]["ensemble_id"] == 1
    check(rows, *brute_force(tmp_path / "mcpen.db", ["R0"], ElectoralSystem(**flags), {"Blue": 9}))
    simulated = valley.simulate("current", region="R0", swing={"Blue": 9}, **flags)
    seats = {row["measure"]: row["value"] for row in rows if row["kind"] == "seats"}
    assert seats == {row["list"]: row["seats"] for row in simulated}


def test_a_listed_region_beside_a_sampled_one(valley, tmp_path, monkeypatch):
    whole = enumeration.list_regions
    monkeypatch.setattr(enumeration, "list_regions", lambda *given: [whole(*given)[0], None])
    rows = valley.audit(tolerance=TOLERANCE, samples=4000, workers=1)
    check(rows, *brute_force(tmp_path / "mcpen.db", ["R0", "R1"]))
    assert valley.sql("SELECT exact FROM v_ensemble_regions") == [{"exact": 1}, {"exact": 0}]
    assert valley.audit(tolerance=TOLERANCE) == rows


@pytest.mark.parametrize("method", ["exact", pytest.param("chain", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("region", "cut_edges", "seats"),
    [
        ("Valparaíso", 4.6575, 7.0155),
        pytest.param("Maule", 12.0526, 6.2237, marks=pytest.mark.slow),
    ],
)
def test_the_known_means_of_chile(mcpen, chile_path, tmp_path, method, region, cut_edges, seats):
    shutil.copy(chile_path, tmp_path / "mcpen.db")
    flags = "--region", region, "--tolerance", 5, "--method", method, "--format", "json"
    rows = {row["measure"]: row for row in json.loads(mcpen("audit", *flags).stdout)}
    for name, mean, spread in (("cut_edges", cut_edges, 3.5), ("Chile Vamos", seats, 0.6)):
        error = 5e-5 if method == "exact" else 4 * spread / math.sqrt(rows[name]["ess"])
        assert rows[name]["mean"] == pytest.approx(mean, abs=error)
        assert rows[name]["mixed"]
