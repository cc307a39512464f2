"""Where plans fall short of a run's `--require` or its pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mcpen.model.bounds import Bound
from mcpen.model.criteria import MAL, MAL_MAX
from mcpen.model.scoring import Scores
from mcpen.query.required import run_bounds
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredArchive


class MissedBound(NamedTuple):
    """A bound, and a value that fails it."""

    bound: Bound
    value: float


@dataclass(frozen=True)
class EmptyArchive:
    """An archive that bounds or pairs left without a plan."""

    archive: StoredArchive
    nearest_miss: Sequence[MissedBound] | None
    """What the nearest plan missed: no bound if it broke only a pair. None if none was seen."""
    unreachable: Sequence[MissedBound]
    """The bounds that no plan can meet, each with the lowest value that the seats allow."""

    @property
    def is_impossible(self) -> bool:
        """Whether it is proven that no plan belongs in it."""
        return bool(self.archive.exact or self.unreachable)


def missed_bounds(scores: Scores, bounds: Sequence[Bound]) -> list[MissedBound]:
    """List the bounds that a plan with these scores fails."""
    pairs = (MissedBound(bound, scores[bound.criterion.column]) for bound in bounds)
    return [miss for miss in pairs if not miss.bound.passes(miss.value)]


def empty_archives(
    database: Database, run: Run, archives: Sequence[StoredArchive]
) -> list[EmptyArchive]:
    """Find out why each of the run's empty archives has no plan."""
    empty = [archive for archive in archives if not (archive.plans or archive.found)]
    bounds_by_region, found = run_bounds(database, run) if empty else {}, []
    for archive in empty:
        bounds, nearest = bounds_by_region.get(archive.region, ()), database.nearest_miss(archive)
        missed = missed_bounds(nearest, bounds) if nearest else None
        found.append(EmptyArchive(archive, missed, _unreachable(database, run, archive, bounds)))
    return found


def _unreachable(
    database: Database, run: Run, archive: StoredArchive, bounds: Sequence[Bound]
) -> list[MissedBound]:
    """List the bounds that the whole region's gap rules out, however it is divided."""
    people = sum(unit.population for unit in database.instance(run).regions[archive.region])
    gap = abs(run.nation.gap(people, archive.seats))
    floors = {MAL: gap, MAL_MAX: -(-gap // archive.districts)}
    scores = {c.column: c.value(ticks, run.nation) for c, ticks in floors.items()}
    return missed_bounds(scores, [b for b in bounds if b.sign > 0 and b.criterion in floors])
