"""What the screens share: the open database, and the maps made from it."""

import threading
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from mcpen.analysis.details import DistrictDetails, district_details
from mcpen.analysis.elections.simulation import Simulation, simulate
from mcpen.analysis.elections.system import System, Variation
from mcpen.errors import InputError
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT
from mcpen.query.names import RescoredPlan, rescore_plan
from mcpen.query.scope import Scope
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.terminal import TerminalMap
from mcpen.services.simulate import Replay
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan


class Drawing(NamedTuple):
    """All that it takes to show a plan."""

    plan: StoredPlan
    layout: Plan
    districts: list[DistrictDetails]
    instance: Instance
    chart: TerminalMap
    simulation: Simulation | None
    """If the run has votes."""


class Session:
    def __init__(self, database: Database, votes: Path | None = None) -> None:
        self.database = database
        self.marked: StoredPlan | None = None
        """What plans are compared with, in place of the current one."""
        self.replay = Replay(database, System(), votes)
        self._yardstick = lru_cache(maxsize=4)(partial(rescore_plan, database))
        """The plan that others are set against, which stays as the cursor moves."""
        self._election = lru_cache(maxsize=2)(lambda run, _system: self.replay.election(run, {}))
        self._atlases: dict[str, Atlas] = {}
        self._charts: dict[tuple[str, str | None], TerminalMap] = {}
        self._lock = threading.Lock()

    def is_marked(self, plan: StoredPlan) -> bool:
        """Whatever it has been named since."""
        return self.marked is not None and replace(self.marked, name=plan.name) == plan

    def home(self, run: Run) -> Scope:
        """The nation; or the largest leading archive, with one region or no national plan."""
        archives = self.database.archives(run)
        if not archives or (
            run.mal_best is not None and len(self.database.instance(run).regions) > 1
        ):
            return Scope(self.database, run)
        return Scope(
            self.database, run, max(archives, key=lambda a: (a.plans > 1 and a.is_leading, a.plans))
        )

    def today(self, run_id: int, region: str | None) -> StoredPlan | None:
        condition = "run_id = ? AND kind = 'reference' AND name = ? AND region IS ?"
        return next(iter(self.database.plans(condition, [run_id, CURRENT, region])), None)

    def drawing(
        self,
        plan: StoredPlan,
        run: Run | None = None,
        region: str | None = None,
        against: StoredPlan | None = None,
    ) -> Drawing:
        """By default, on the plan's own run and region, and with its seats against today's."""
        run, region = (run, region) if run else (self.database.run(plan.run_id), plan.region)
        own = rescore_plan(self.database, plan, run, region)
        details = district_details(own.layout, own.scorer)
        against = against or self.today(run.run_id, region)
        other = self._yardstick(against, run, region) if against else None
        chart, simulation = self._chart(run, region), self.simulation(run, own, other)
        return Drawing(plan, own.layout, details, own.scorer.instance, chart, simulation)

    def simulation(
        self, run: Run, plan: RescoredPlan, other: RescoredPlan | None
    ) -> Simulation | None:
        try:
            return simulate(self._election(run, self.replay.system), plan, other, Variation())
        except InputError:  # There are no votes for this run's map; `v` says so.
            return None

    def _chart(self, run: Run, region: str | None) -> TerminalMap:
        digest, instance = run.instance_digest, self.database.instance(run)
        with self._lock:
            if digest not in self._atlases:
                self._atlases[digest] = Atlas(instance, self.database.outlines(run))
            if (digest, region) not in self._charts:
                units = instance.regions[region] if region else instance.units
                self._charts[digest, region] = TerminalMap(
                    self._atlases[digest], (unit.id for unit in units)
                )
            return self._charts[digest, region]
