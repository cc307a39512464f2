"""The stored plans that pass a query's tests and holds; with `top`, the best so many of them."""

from typing import NamedTuple

import numpy as np

from mcpen.errors import InputError, TooHardError
from mcpen.query.choice.region_plans import RegionPlans
from mcpen.query.national import ranking
from mcpen.query.national.measures import Ints, Limit
from mcpen.query.national.ranges import without_range_limits
from mcpen.query.national.relaxation import surrogate
from mcpen.query.national.search import NationalSearch
from mcpen.query.national.space import Space
from mcpen.query.national.work import Work
from mcpen.query.runner import MAX_NATIONAL, QueryRunner
from mcpen.query.stored.search import StoredSearch

_MAX_LISTED = 20_000


class PassingPlans(NamedTuple):
    """Each region's stored plans that pass a query, or are part of a national plan that does."""

    regions: list[RegionPlans]
    is_exact: bool
    """False if some may only be part of national plans that pass some of the tests each."""


def passing_plans(runner: QueryRunner) -> PassingPlans:
    """Load the plans that pass, region by region. Raise NoAnswerError if there are none."""
    database = runner.query.scope.database
    with database.snapshot():  # A run that is still going may drop plans.
        search = runner.search
        if isinstance(search, StoredSearch):
            return PassingPlans([RegionPlans(database, passing_ids(runner, search))], True)
        if (combinations := passing_combinations(runner, search)) is not None:
            options, is_exact = np.unique(combinations), True
        else:
            options, is_exact = _taking_part(search)
        pool = search.pool
        by_region = (np.intersect1d(options, pool.options_of(r)) for r in pool.instance.regions)
        regions = [RegionPlans(database, pool.plan_ids[own]) for own in by_region]
    return PassingPlans(regions, is_exact)


def passing_ids(runner: QueryRunner, search: StoredSearch) -> list[int]:
    """List an archive's plans that pass, best first."""
    return search.ranked_ids()[: runner.top]


def passing_combinations(runner: QueryRunner, search: NationalSearch) -> Ints | None:
    """List the combinations that pass, one a row; None if there are too many.

    With `top` they are in rank order.
    """
    if runner.top and runner.top > MAX_NATIONAL:
        raise InputError(
            f"In the nation, `top` is at most {MAX_NATIONAL}.",
            "Lower it, drop it, or ask about one region.",
        )
    if runner.top:
        return np.sort(search.best)
    search.check_any_passes()
    combinations = ranking.listed(search.candidates, _MAX_LISTED)
    return np.sort(combinations) if combinations else None


def _taking_part(search: NationalSearch) -> tuple[Ints, bool]:
    """Find the options that may be part of a passing combination, and tell if all of them are.

    Under one limit, an option is if it passes beside the best of the other regions. Under
    several, that is a knapsack problem for each option, so some that are not may be kept.
    """
    work = Work(ranking.AMPLE / 10)
    try:
        spaces = [part for s in search.candidates for part in without_range_limits(s, work)]
    except TooHardError:
        spaces = list(search.candidates)
    narrowed = [_narrowed(space) for space in spaces]
    is_exact = all(len(space.limits) <= 1 and not space.range_limits for space in narrowed)
    return np.unique(np.concatenate([space.options for space in narrowed])), is_exact


def _narrowed(space: Space) -> Space:
    if not (guide := surrogate(space)):
        return Space(space.network, space.options[:0])
    for limit in (guide, *space.limits, Limit(space.zero(), 0)):
        space = space.within(limit)
    return space
