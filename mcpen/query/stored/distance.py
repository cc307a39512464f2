"""How far plans are from another: what changes district, under the best matching of districts."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from mcpen.model.matching import staying
from mcpen.model.subproblem import moving_weight
from mcpen.query.language.binding import Nearest
from mcpen.query.scope import Scope
from mcpen.store.database import Database
from mcpen.store.records import Run

_CELLS_AT_ONCE = 4_000_000


def distances(database: Database, run: Run, goal: Nearest, plan_ids: Sequence[int]) -> list[int]:
    """Measure how far plans are from the target, in people, units or square metres.

    They share a run, a region and a number of districts. A region outside the target counts 0.
    """
    if not plan_ids:
        return []
    first, target = database.plan(plan_ids[0]), goal.target.assignment
    units = database.instance(run).regions[str(first.region)]
    labels = {
        label: at
        for at, label in enumerate(sorted({target[u.id] for u in units if u.id in target}))
    }
    if not labels:
        return [0] * len(plan_ids)
    keys = database.unit_keys(database.run(first.run_id))
    weight, column = np.zeros((2, max(keys.values()) + 1), np.int64)
    for unit in (unit for unit in units if unit.id in target):
        weight[keys[unit.id]], column[keys[unit.id]] = (
            moving_weight(unit, goal.by),
            labels[target[unit.id]],
        )
    links = database.plan_district_ids(plan_ids)
    districts, rows = np.unique(links[:, 1], return_inverse=True)
    members = database.district_unit_keys(districts.tolist())
    overlap = np.zeros((len(districts), len(labels)))
    np.add.at(
        overlap,
        (np.searchsorted(districts, members[:, 0]), column[members[:, 1]]),
        weight[members[:, 1]],
    )
    batches = 1 + len(plan_ids) * max(first.districts, len(labels)) ** 2 // _CELLS_AT_ONCE
    by_plan = rows.reshape(-1, first.districts)
    kept = [staying(overlap[batch]) for batch in np.array_split(by_plan, batches) if len(batch)]
    stays = dict(
        zip(links[:: first.districts, 0].tolist(), np.concatenate(kept).tolist(), strict=True)
    )
    total = sum(moving_weight(unit, goal.by) for unit in units)
    return [total - stays[plan_id] for plan_id in plan_ids]


def stored_distances(scope: Scope, goal: Nearest, plan_ids: Sequence[int]) -> list[int]:
    """Measure the plans of one archive, or national plans as the sum over their regions."""
    database, run = scope.database, scope.run
    if scope.archive:
        return distances(database, run, goal, plan_ids)
    links = database.part_links(plan_ids)
    totals = dict.fromkeys(plan_ids, 0)
    for _, group in groupby(links, key=lambda link: link[:2]):
        alike = list(group)
        for link, moved in zip(
            alike, distances(database, run, goal, [link[3] for link in alike]), strict=True
        ):
            totals[link[2]] += moved
    return list(totals.values())
