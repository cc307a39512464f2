"""Working out the shading of a plan's map."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import assert_never

from mcpen.analysis.details import DistrictDetails
from mcpen.analysis.elections.simulation import Simulation
from mcpen.errors import InputError
from mcpen.model.plan import Plan
from mcpen.model.votes import VoteSource
from mcpen.query.scope import Scope, scope_of_plan
from mcpen.render.maps import shading
from mcpen.render.maps.shade_by import MEANINGS, ShadeBy
from mcpen.render.maps.shading import Shading
from mcpen.services.common.lookup import SILENT
from mcpen.services.district import todays_districts
from mcpen.services.settled import settled_units
from mcpen.services.show import ShownPlan
from mcpen.services.simulate import Simulator
from mcpen.store.database import Database
from mcpen.support.progress import Observer

Settledness = Callable[[], Mapping[str, float]]
"""What tells how settled each unit is, from 0 to 1. It may be slow."""


@dataclass(frozen=True)
class Shader:
    """A labelled plan, with whatever is known that its map can be shaded by."""

    plan: Plan
    districts: Sequence[DistrictDetails]
    simulation: Simulation | None = None
    today: Plan | None = None
    settledness: Settledness | None = None

    @property
    def choices(self) -> list[ShadeBy]:
        """List what there is the data to shade by."""
        data = {
            ShadeBy.GAP: self.districts,
            ShadeBy.LIST: self.simulation,
            ShadeBy.CHANGE: self.today,
            ShadeBy.SETTLED: self.settledness,
        }
        return [by for by in ShadeBy if data[by]]

    def shading(self, by: ShadeBy) -> Shading | None:
        """Shade the map; None if that is not among the `choices`."""
        match by:
            case ShadeBy.GAP:
                return shading.by_gap(self.plan, self.districts)
            case ShadeBy.LIST:
                if not self.simulation:
                    return None
                lists = [result.list for result in self.simulation.lists]
                return shading.by_leading_list(self.plan, self.simulation.leaders, lists)
            case ShadeBy.CHANGE:
                return shading.by_change(self.plan, self.today) if self.today else None
            case ShadeBy.SETTLED:
                return shading.by_settledness(self.settledness()) if self.settledness else None
            case _:
                assert_never(by)


def settledness(scope: Scope, text: str) -> Settledness:
    """Put off finding what a query's plans settle, and then do so once for all threads."""
    lock, once = threading.Lock(), cache(partial(settled_units, scope, text))

    def find() -> Mapping[str, float]:
        with lock:
            return once()

    return find


def shade_plan(
    database: Database,
    shown: ShownPlan,
    by: ShadeBy,
    among: str = "",
    votes: VoteSource | None = None,
    observer: Observer = SILENT,
) -> Shading:
    """Shade a plan's map. `among` is the query whose plans tell what is settled."""
    simulation = None
    if by is ShadeBy.LIST:
        simulator = Simulator(database, votes, observer=observer)
        simulator.check_votes(shown.run)
        simulation = simulator.preview(shown.run, shown.rescored, None)
    shader = Shader(
        shown.rescored.plan,
        shown.districts,
        simulation,
        todays_districts(database, shown.run),
        lambda: settled_units(scope_of_plan(database, shown.plan), among),
    )
    if not (found := shader.shading(by)):
        raise InputError(
            f"Run {shown.run.run_id} has no current plan to show the change from.",
            "Solve with --current FILE, or shade by something else.",
        )
    observer.warn(MEANINGS[by])
    return found
