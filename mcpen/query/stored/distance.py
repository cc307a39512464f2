"""How far plans are from another: what changes district, under the best matching of districts."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from mcpen.model.instance import Unit
from mcpen.model.matching import staying
from mcpen.query.language.binding import Nearest
from mcpen.query.scope import Scope
from mcpen.store.database import Database
from mcpen.store.records import Run

_CELLS_AT_ONCE = 4_000_000


def distances(database: Database, run: Run, goal: Nearest, plan_ids: Sequence[int]) -> list[int]:
    """In people, units or square metres. The plans are regional, with one region and size.

    A region that the target does not touch is at no distance.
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
    keys = database.unit_keys(run)
    weight, column = np.zeros((2, max(keys.values()) + 1), np.int64)
    for unit in (unit for unit in units if unit.id in target):
        weight[keys[unit.id]], column[keys[unit.id]] = (
            _weight(unit, goal.by),
            labels[target[unit.id]],
        )
    links = _pairs(database, "plan_id, district_id", "plan_districts", plan_ids)
    districts, rows = np.unique(links[:, 1], return_inverse=True)
    members = _pairs(database, "district_id, unit_key", "district_units", districts.tolist())
    overlap = np.zeros((len(districts), len(labels)))
    np.add.at(
        overlap,
        (np.searchsorted(districts, members[:, 0]), column[members[:, 1]]),
        weight[members[:, 1]],
    )
    batches = 1 + len(plan_ids) * max(first.districts, len(labels)) ** 2 // _CELLS_AT_ONCE
    own_rows = rows.reshape(-1, first.districts)
    kept = [staying(overlap[batch]) for batch in np.array_split(own_rows, batches) if len(batch)]
    stays = dict(
        zip(links[:: first.districts, 0].tolist(), np.concatenate(kept).tolist(), strict=True)
    )
    total = sum(_weight(unit, goal.by) for unit in units)
    return [total - stays[plan_id] for plan_id in plan_ids]


def _weight(unit: Unit, by: str) -> int:
    return {"population": unit.population, "units": 1, "area": round(unit.area or 0)}[by]


def _pairs(database: Database, columns: str, table: str, keys: Sequence[int]) -> NDArray[np.int64]:
    """Two columns, in the order of the first, where that is among the keys."""
    key, value = columns.split(", ")
    # One string is several times quicker to fetch than a row for each pair.
    ((text,),) = database.rows(
        f"SELECT group_concat({key} || ' ' || {value}, "
        f"' ') FROM {table} WHERE {key} IN ({', '.join(map(str, keys))})"
    )
    pairs = np.fromstring(text, np.int64, sep=" ").reshape(-1, 2)
    return pairs[np.argsort(pairs[:, 0], kind="stable")]


def stored_distances(scope: Scope, goal: Nearest, plan_ids: Sequence[int]) -> list[int]:
    """For plans of one archive, or for national plans as the sum over their regions."""
    database, run = scope.database, scope.run
    if scope.archive:
        return distances(database, run, goal, plan_ids)
    links = database.rows(
        "SELECT region, districts, pp.plan_id, "
        "part_id FROM plan_parts pp JOIN plans p ON p.plan_id = part_id"
        f" WHERE pp.plan_id IN ({', '.join(map(str, plan_ids))}) ORDER BY region, districts"
    )
    totals = dict.fromkeys(plan_ids, 0)
    for _, group in groupby(links, key=lambda link: link[:2]):
        own = list(group)
        for link, moved in zip(
            own, distances(database, run, goal, [link[3] for link in own]), strict=True
        ):
            totals[link[2]] += moved
    return list(totals.values())
