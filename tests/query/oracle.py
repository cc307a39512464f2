"""Random queries, and their answers by looking at every plan."""

import operator
from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple

from hypothesis import strategies as st

from mcpen.model.criteria import CRITERIA, PAPER_CRITERIA
from mcpen.model.plan import Plan
from mcpen.model.scoring import Scorer
from tests.instances import inversions

OPERATORS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
}


class Candidate(NamedTuple):
    plan: Plan
    scores: dict
    sets_scale: bool = True
    """Whether `compromise` is scaled by it."""


def regional_candidates(database, archive):
    plans = database.load_plans(plan.plan_id for plan in database.candidates(archive))
    run = database.run(archive.run_id)
    scorer = Scorer(database.instance(run), run.seats)
    return [Candidate(plan, scorer.score(plan)) for plan in plans.values()]


def national_candidates(database, run):
    instance, archives = database.instance(run), database.archives(run)
    stored = {a: [c.plan for c in regional_candidates(database, a)] for a in archives}
    options = [[a for a in archives if a.region == region] for region in instance.regions]
    scorer = Scorer(instance, run.seats)
    combinations = (
        parts
        for chosen in product(*options)
        if (sum(a.districts for a in chosen), sum(a.seats for a in chosen)) == run.rules.total
        for parts in product(*map(stored.get, chosen))
    )
    full = {
        plan.fingerprint
        for archive in archives
        if (archive.region, archive.quota) in database.allocated_quotas(run)
        for plan in database.candidates(archive)
        if plan.kind == "archive"
    }
    return [
        Candidate(plan, scorer.score(plan), all(part.fingerprint in full for part in parts))
        for parts in combinations
        for plan in [Plan.joined(instance, parts)]
    ]


def moved(instance, plan, target, weight):
    total = 0
    for region, units in instance.regions.items():
        ids = {unit.id for unit in units}
        ours, theirs = (
            [d.units & ids for d in p.districts if d.units & ids] for p in (plan, target)
        )
        if ours:
            few, many = sorted([ours, theirs], key=len)
            stay = max(
                sum(
                    weight(instance.by_id[u])
                    for a, b in zip(few, order, strict=True)
                    for u in a & b
                )
                for order in permutations(many, len(few))
            )
            total += sum(map(weight, instance.regions[region])) - stay
    return total


def _criteria(optimised):
    """Any criterion, but more often one that the run optimised."""
    return st.sampled_from([*optimised, *CRITERIA])


def _signed(candidate, criteria):
    return [c.sign * candidate.scores[c.column] for c in criteria]


def tie_break(instance, candidate):
    """MAL, the pairs of regions whose seats go against their people, the others, and evenness."""
    seats = Counter()
    for district in candidate.plan.districts:
        seats[instance.by_id[min(district.units)].region] += district.seats
    people = [sum(unit.population for unit in instance.regions[region]) for region in seats]
    shares = [Fraction(count * seats.total(), sum(people)) for count in people]
    squares = sum(int(10**6 * (s - q) ** 2) for s, q in zip(seats.values(), shares, strict=True))
    mal, *others = _signed(candidate, PAPER_CRITERIA)
    return mal, inversions(people, seats.values()), *others, squares


def _draw_test(draw, candidates, named, optimised):
    kind = draw(st.sampled_from(["bound"] * 5 + ["named", "dominates", "together", "apart"]))
    criterion, symbol = draw(_criteria(optimised)), draw(st.sampled_from(list(OPERATORS)))
    name = draw(st.sampled_from(sorted(named)))
    if kind == "dominates":
        other = _signed(named[name], optimised)
        return (
            f"dominates {name}",
            lambda c: (
                (values := _signed(c, optimised)) != other and all(map(operator.le, values, other))
            ),
        )
    if kind in ("together", "apart"):
        units = draw(
            st.lists(
                st.sampled_from(sorted(candidates[0].plan.assignment)),
                min_size=2,
                max_size=3,
                unique=True,
            )
        )
        wanted = 1 if kind == "together" else len(units)
        return (
            f"{kind}({', '.join(units)})",
            lambda c: len({c.plan.assignment[u] for u in units}) == wanted,
        )
    value = (named[name] if kind == "named" else draw(st.sampled_from(candidates))).scores[
        criterion.column
    ]
    typed = name if kind == "named" else f"{value:.25f}"
    return f"{criterion.name} {symbol} {typed}", lambda c: OPERATORS[symbol](
        c.scores[criterion.column], value
    )


def _compromise(left, optimised):
    spans = []
    for criterion in optimised if left else ():
        values = [(Fraction(_signed(c, [criterion])[0]), c.sets_scale) for c in left]
        full = {value for value, sets_scale in values if sets_scale}
        scale = full if len(full) > 1 else {value for value, _ in values}
        spans.append((min(scale), max(scale)))

    def worst(candidate):
        pairs = zip(_signed(candidate, optimised), spans, strict=True)
        losses = ((Fraction(v) - lo) / (hi - lo) for v, (lo, hi) in pairs if lo < hi)
        return round(max(losses, default=0), 10)

    return worst


def _draw_goal(draw, instance, left, named, optimised):
    kind = draw(st.sampled_from(["min", "max"] * 3 + ["compromise", "closest"]))
    if kind == "compromise":
        return kind, _compromise(left, optimised)
    if kind == "closest":
        name, by = (
            draw(st.sampled_from(sorted(named))),
            draw(st.sampled_from(["units", "population"])),
        )
        weight = (lambda _: 1) if by == "units" else (lambda unit: unit.population)
        return f"closest to {name} by {by}", lambda c: moved(
            instance, c.plan, named[name].plan, weight
        )
    criterion = draw(_criteria(optimised))
    return (
        f"{kind} {criterion.column}",
        lambda c: c.scores[criterion.column] * (1 if kind == "min" else -1),
    )


def draw_query(draw, instance, candidates, named, optimised):
    """A query, the fingerprints that answer it, its ties, and the plans left after each step."""
    tests = [_draw_test(draw, candidates, named, optimised) for _ in range(draw(st.integers(0, 3)))]
    left, counts, holds = candidates, [len(candidates)], []
    for _, passes in tests:
        left = list(filter(passes, left))
        counts.append(len(left))
    for criterion in draw(st.lists(_criteria(optimised), max_size=2, unique=True)):
        slack = draw(st.sampled_from([0, 0, 25, 50]))
        holds.append(f"{criterion.name}*" + (f" within {slack}%" if slack else ""))
        best = min((_signed(c, [criterion])[0] for c in left), default=0)
        left = [
            c
            for c in left
            if _signed(c, [criterion])[0] <= best * (1 + criterion.sign * slack / 100)
        ]
        counts.append(len(left))
    goals = [
        _draw_goal(draw, instance, left, named, optimised) for _ in range(draw(st.integers(1, 2)))
    ]
    top = draw(st.sampled_from([1, 1, 2, 7]))
    text = " then ".join(goal for goal, _ in goals)
    text += f" given {' and '.join(holds)}" if holds else ""
    text += f" where {' and '.join(test for test, _ in tests)}" if tests else ""
    ranked = sorted(
        ([value(c) for _, value in goals], tie_break(instance, c), c.plan.fingerprint) for c in left
    )
    tied = sum(row[0] == ranked[0][0] for row in ranked)
    return f"{text} top {top}", [row[2] for row in ranked[:top]], tied, counts
