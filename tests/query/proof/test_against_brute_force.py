"""`proven` and `bound`, with and without a search, against every legal plan of small maps."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest

import mcpen
from mcpen.model.criteria import CRITERIA, MOVED
from mcpen.model.instance import Pair
from mcpen.model.rules import Rules
from mcpen.model.scoring import Scorer
from mcpen.services.query import answer_query
from mcpen.services.search import SearchSettings
from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from tests.instances import enriched, random_keeping, random_map, write_folder
from tests.legal_plans import every_national_plan, every_regional_plan
from tests.query.oracle import OPERATORS, Candidate, moved

BATCHES, QUERIES = 4, 3
RUNS = [
    {},
    {"criteria": "d"},
    {"criteria": "deviation,cut_edges"},
    {"method": "paper"},
    {"method": "paper", "criteria": "t"},
    {"allocation": "current"},
    {"archive_limit": 2},
    {"require": "cut_edges <= current"},
    {"criteria": "deviation,splits", "require": "deviation <= current"},
]
THRESHOLDS = (
    "solver.exact.optimise._FEW_UNITS",
    "solver.exact.listing._FEW_UNITS",
    "solver.exact.partitioning._FEW_COLUMNS",
    "query.search.quota_refinement._FRONT_COLUMNS",
    "services.solve.execution.SAVE_SECONDS",
)
"""At 0, a small map takes the paths of a large one, where a search need not settle a query."""


def solved_map(rng, folder, keeps):
    """Solve a random map, whose current plan is legal. Returns None if no plan is."""
    sizes = rng.choice([[7], [6], [5, 4], [5, 2], [4, 4], [3, 3, 3], [4, 3, 1]])
    seed = rng.randrange(10**6)
    instance = enriched(random_map(seed, sizes, rng.choice([3, 60, 10**6, 10**8])), seed)
    couples = list(combinations(sorted(unit.id for unit in instance.regions["R0"]), 2))
    pairs = (Pair(*ids, rng.random() < 0.5) for ids in rng.sample(couples, rng.choice([0, 0, 1])))
    instance = replace(instance, pairs=tuple(pairs))
    districts, fewest = len(sizes) + rng.randint(1, 2), rng.randint(1, 2)
    most = fewest + rng.randint(0, 2)
    rules = Rules(districts, rng.randint(districts * fewest, districts * most), fewest, most)
    if not (plans := every_national_plan(instance, rules)):
        return None
    current = rng.choice(plans)
    flags = {}
    if keeps:
        instance, flags = random_keeping(rng, instance, current, rng.choice([0, 1, 1, 2]))
    rows = [(unit, d.label, d.seats) for d in current.districts for unit in sorted(d.units)]
    write_folder(folder, instance, plans={"current": rows})
    try:
        flags |= vars(rules) | rng.choice(RUNS)
        mcpen.solve(folder, db=folder / "mcpen.db", effort=0.01, **flags)
    except mcpen.NoAnswerError:  # The run is stored, with no national plan.
        return current
    return current


def random_test(rng, candidates, criteria, today):
    """A test of `where`, what passes it, and whether set partitioning can express it."""
    kind = rng.choice(["bound"] * 6 + ["together", "apart", "dominates"])
    if kind == "dominates" and today:

        def signed(scores):
            return [c.sign * scores[c.column] for c in criteria]

        return (
            "dominates current",
            False,
            lambda c: (
                signed(c.scores) != signed(today)
                and all(map(OPERATORS["<="], signed(c.scores), signed(today)))
            ),
        )
    if kind in ("together", "apart"):
        ids = sorted(candidates[0].plan.assignment)
        units = rng.sample(ids, min(len(ids), rng.randint(2, 3)))
        if len(units) > 1 and (kind == "apart" or len({unit[0] for unit in units}) == 1):
            wanted = 1 if kind == "together" else len(units)
            return (
                f"{kind}({', '.join(units)})",
                True,
                lambda c: len({c.plan.assignment[u] for u in units}) == wanted,
            )
    criterion = rng.choice([*CRITERIA, CRITERIA[0], CRITERIA[0]])
    good = ["<=", "<"] if criterion.sign > 0 else [">=", ">"]
    symbol, value = (
        rng.choice([*good, *good, *OPERATORS]),
        rng.choice(candidates).scores[criterion.column],
    )
    expressible = criterion != MOVED or symbol in good
    return (
        f"{criterion.name} {symbol} {value:.25f}",
        expressible,
        lambda c: OPERATORS[symbol](c.scores[criterion.column], value),
    )


def random_query(rng, instance, run, candidates, current, today):
    """A query, its first goal's sign and true optimum, and whether a search must settle it."""
    tests = [
        random_test(rng, candidates, run.criteria, today) for _ in range(rng.choice([0, 1, 1, 2]))
    ]
    left, holds = [c for c in candidates if all(passes(c) for _, _, passes in tests)], []
    for criterion in rng.sample(CRITERIA, rng.choice([0, 0, 1, 2])):
        slack = rng.choice([0, 0, 25])
        holds.append(f"{criterion.name}* within {slack}%")
        values = [criterion.sign * c.scores[criterion.column] for c in left]
        worst = min(values, default=0) * (1 + criterion.sign * slack / 100)
        left = [c for c, value in zip(left, values, strict=True) if value <= worst]
    criterion, words = rng.choice(CRITERIA), " ".join([*holds, *(text for text, _, _ in tests)])
    sign, settles = criterion.sign * rng.choice([1, 1, 1, -1]), all(ok for _, ok, _ in tests)
    text, values = (
        f"{'min' if sign > 0 else 'max'} {criterion.name}",
        [c.scores[criterion.column] for c in left],
    )
    if rng.random() < 0.1:
        text, sign, settles = "closest to current by units", 1, settles and "moved" not in words
        values = [moved(instance, c.plan, current, lambda _: 1) for c in left]
    text += f" given {' and '.join(holds)}" if holds else ""
    text += f" where {' and '.join(text for text, _, _ in tests)}" if tests else ""
    best = min(values, key=lambda value: sign * value, default=None)
    return (
        text,
        sign,
        best,
        settles and not text.startswith("max moved") and not run.settings["require"],
    )


def check(database, query, region, search, counts):
    text, sign, best, settles = query
    where = f"{text} in {region}, {database.path}"
    try:
        answer = answer_query(database, text, region=region, search=search).answer
    except mcpen.TooHardError:
        return
    except mcpen.NoAnswerError as error:
        is_proven = "It is proven" in error.advice
        assert best is None or not is_proven, where
        assert is_proven or not (search and settles), where
        counts["impossible"] += is_proven
        return
    value = answer.guarantee.value
    assert best is not None, where
    assert answer.bound is None or sign * answer.bound <= sign * best, where
    assert value == best == answer.bound or not answer.proven, where
    assert answer.proven or not (search and settles), where
    counts["searched" if search else "stored", answer.proven] += 1
    counts["stored answer is wrong"] += not search and value != best


@pytest.mark.parametrize("batch", range(BATCHES))
def test_no_proof_is_false_and_a_search_settles_a_small_map(batch, request, tmp_path, monkeypatch):
    as_if_large = batch == BATCHES - 1
    for name in THRESHOLDS if as_if_large else ():
        monkeypatch.setattr(f"mcpen.{name}", 0)
    counts, maps = Counter(), request.config.getoption("--maps")
    for seed in range(batch, maps + maps // 8, BATCHES):
        rng, folder = random.Random(seed), tmp_path / str(seed)
        if not (current := solved_map(rng, folder, keeps=seed >= maps)):
            continue
        with Database(folder / "mcpen.db") as database:
            run = database.run()
            instance = database.instance(run)
            scorer = Scorer(instance, run.seats)
            for _ in range(QUERIES):
                archive = rng.choice(database.archives(run)) if rng.random() < 0.35 else None
                if archive:
                    plans = every_regional_plan(instance, run.rules, archive.region, archive.quota)
                else:
                    fixed = run.settings["allocation"] and database.leading_allocation(run)
                    plans = every_national_plan(instance, run.rules, fixed)
                if not plans:
                    continue
                candidates = [Candidate(plan, scorer.score(plan)) for plan in plans]
                today = scorer.score(current, archive and archive.region)
                query = random_query(rng, instance, run, candidates, current, today)
                unsure = *query[:3], False
                region, cut_short = archive and str(archive), 10 ** rng.uniform(-4, -2)
                check(database, query, region, None, counts)
                check(database, unsure, region, SearchSettings(effort=cut_short), counts)
                check(
                    database,
                    unsure if as_if_large else query,
                    region,
                    SearchSettings(effort=0.1),
                    counts,
                )
            assert not verify_database(database).faults, seed
    wanted = ("stored", True), ("stored", False), ("searched", True), "stored answer is wrong"
    assert all(counts[outcome] for outcome in wanted), counts
