"""Kept districts and whole areas, from the flags to the stored plans."""

import random
from dataclasses import replace

import mcpen
from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.model.rules import Rules
from mcpen.model.scoring import Scorer
from mcpen.services.verify import verify_database
from mcpen.store.database import Database
from tests.conftest import solve_into
from tests.instances import (
    enriched,
    keeping,
    naive_front,
    random_map,
    write_folder,
)
from tests.legal_plans import every_national_plan, every_regional_plan
from tests.processes import archived_plans


def rows_of(plan):
    return [(unit, d.label, d.seats) for d in plan.districts for unit in sorted(d.units)]


def vector(scores):
    return tuple(criterion.sign * scores[criterion.column] for criterion in PAPER_CRITERIA)


def random_case(rng):
    """A map, rules, and a plan to keep parts of. The plan may have other totals than the rules."""
    sizes, seed = rng.choice([[7], [7], [5, 3], [4, 3, 1]]), rng.randrange(10**6)
    instance = enriched(random_map(seed, sizes, rng.choice([60, 10**6])), seed)
    names = [rng.choice(["a", "b", unit.id, unit.id]) + unit.region for unit in instance.units]
    units = (replace(u, subdivision=name) for u, name in zip(instance.units, names, strict=True))
    instance = replace(instance, units=tuple(units))

    def rules():
        districts = len(sizes) + rng.randint(1, 3)
        return Rules(districts, rng.randint(districts, 3 * districts), 1, 3)

    current = rng.choice(every_national_plan(instance, rules()))
    labels = rng.sample([district.label for district in current.districts], rng.randint(0, 2))
    areas = rng.sample(sorted(set(names)), rng.randint(0 if labels else 2, 2))
    return *keeping(instance, current, labels, areas), rules(), current


def test_refusals_fronts_and_the_lowest_mal_match_brute_force(request, tmp_path):
    solved = 0
    for seed in range(request.config.getoption("--maps")):
        instance, flags, rules, current = random_case(random.Random(seed))
        folder = write_folder(tmp_path / str(seed), instance, plans={"current": rows_of(current)})
        scorer, plans = Scorer(instance, rules.seats), every_national_plan(instance, rules)
        try:
            run = solve_into(folder / "mcpen.db", folder, effort=0.01, **vars(rules), **flags)
        except (mcpen.InputError, mcpen.NoAnswerError):
            assert not plans, seed
            continue
        solved += bool(plans)
        assert run.mal_best == min((scorer.score(p)["mal"] for p in plans), default=None), seed
        assert not plans or run.mal_bound <= run.mal_best, seed
        with Database(folder / "mcpen.db") as database:
            stored = archived_plans(database, run)
            for archive in filter(lambda archive: archive.exact, database.archives(run)):
                key = archive.region, archive.quota
                front = naive_front(
                    vector(scorer.score(plan))
                    for plan in every_regional_plan(instance, rules, *key)
                )
                assert {vector(p.scores) for p in stored if (p.region, p.quota) == key} == front, (
                    seed
                )
            assert not verify_database(database).faults, seed
    assert solved
