"""When the best stored plan may be far from the best there is, and how to search for that."""

from itertools import combinations
from typing import Any

from mcpen.model.criteria import MOVED, Criterion
from mcpen.model.reference import CURRENT
from mcpen.query.answer import Answer
from mcpen.query.language.binding import BoundQuery, Nearest
from mcpen.query.language.syntax import Extreme
from mcpen.store.commands import repeat_command
from mcpen.store.records import Run
from mcpen.support.text import fold, listed


def caveats(query: BoundQuery, answer: Answer | None) -> list[str]:
    """Say what the query asks for that its run did not optimise, and how to search for that."""
    run, region = query.scope.run, query.scope.region
    extremes = [goal for goal in query.goals if isinstance(goal, Extreme)]
    bounds = [bound for test in query.filters if len(test.bounds) == 1 for bound in test.bounds]
    directions = [(goal.criterion, goal.sign) for goal in extremes]
    directions += [(bound.criterion, bound.sign) for bound in bounds]
    reversed_criteria = list(dict.fromkeys(c for c, sign in directions if sign != c.sign))
    unoptimised = [
        c for c in query.criteria if c not in run.criteria and c not in reversed_criteria
    ]
    unsought = [criterion.name for criterion in unoptimised] + [
        _reversed_name(criterion) for criterion in reversed_criteria
    ]
    nearest = [g for g in query.goals if isinstance(g, Nearest) and not _was_optimised(run, g)]
    pairs = _new_pairs(query)
    if nearest:
        unsought.append("closeness to a plan")
    if pairs:
        unsought.append("units together or apart")
    if not unsought:
        return []
    notes = [
        f"The run did not search for {listed(unsought)}, "
        "so plans that are not stored may do better."
    ]
    changes: dict[str, Any] = {}
    if nearest:
        unoptimised, changes["reference"] = [*unoptimised, MOVED], nearest[0].name
    changes["criteria"] = ",".join(dict.fromkeys(c.column for c in (*run.criteria, *unoptimised)))
    if pairs:
        changes["pairs"] = run.solve_settings.pairs or "pairs.csv"
        notes.append(f"Add these rows to {changes['pairs']}: {'; '.join(pairs)}")
    if region and len(query.scope.database.instance(run).regions) > 1:
        changes["only"] = region
    required = [
        f"{b.criterion.column} {b.operator} {b.limit!r}"
        for b in bounds
        if b.sign != b.criterion.sign
    ]
    required += [
        f"{goal.criterion.column} {'<' if goal.sign > 0 else '>'} "
        f"{answer.plans[0].scores[goal.criterion.column]!r}"
        for goal in extremes
        if answer and goal.sign != goal.criterion.sign
    ]
    if required and region:  # Bounds bind regional plans, so national values would not do.
        changes["require"] = " and ".join(filter(None, [run.solve_settings.require, *required]))
    if unoptimised or pairs or (required and region):
        command = repeat_command(query.scope.database, run, **changes)
        notes.append(f"To search for it: {command}")
    elif required:
        notes.append("Ask with --region to get the command that searches for it there.")
    return notes


def _was_optimised(run: Run, goal: Nearest) -> bool:
    reference = run.solve_settings.reference or CURRENT
    return MOVED in run.criteria and goal.by == "population" and fold(goal.name) == fold(reference)


def _new_pairs(query: BoundQuery) -> list[str]:
    """List the query's pairs that the run was not held to, as rows for `--pairs`."""
    held = query.scope.database.instance(query.scope.run).pairs
    return [
        f"{a},{b},{'together' if test.together else 'apart'}"
        for test in query.filters
        for a, b in combinations(sorted(unit.id for unit in test.units), 2)
        if (a, b, test.together) not in held
    ]


def _reversed_name(criterion: Criterion) -> str:
    return f"{'high' if criterion.sign > 0 else 'low'} {criterion.name}"
