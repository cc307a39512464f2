"""What the screens share: the open database, the marked plan, and the maps made so far."""

import threading
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from mcpen.analysis.elections.simulation import Simulation
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.scoring import Scorer
from mcpen.model.votes import VoteSource
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.terminal_map import TerminalMap
from mcpen.services.browse import current_plan, rescore_plan
from mcpen.services.common.lookup import find_run
from mcpen.services.district import todays_districts
from mcpen.services.show import DistrictDetails, RescoredPlan, ShownPlan, describe_plan, load_atlas
from mcpen.services.simulate import Simulator
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan

_DISTRICTS_KEPT = 1024


class Drawing(NamedTuple):
    """All that it takes to show a plan."""

    plan: StoredPlan
    boundaries: Plan
    districts: list[DistrictDetails]
    instance: Instance
    terminal_map: TerminalMap
    simulation: Simulation | None
    """If the run has votes."""
    breaches: Sequence[str] = ()
    today: Plan | None = None
    """The districts whose labels it carries, in every region."""


class Session:
    """The state that outlives any one screen. Its methods may be called from worker threads."""

    def __init__(self, database: Database, votes: VoteSource | None = None) -> None:
        self.database, self.votes = database, votes
        self.marked: StoredPlan | None = None
        """What plans are compared with, in place of the current one."""
        self.simulator = Simulator(database, votes=votes)
        self.swings: defaultdict[int, dict[str, float]] = defaultdict(dict)
        """By run, the points that the screen of votes adds to each list, whatever the plan."""
        # Today's plan stays the same as the cursor moves, so it is loaded once.
        self._scored_baseline = lru_cache(maxsize=4)(partial(rescore_plan, database))
        self._todays: dict[int, Plan | None] = {}
        self._scorer: Scorer | None = None
        self._atlases: dict[str, Atlas] = {}
        self._maps: dict[tuple[str, tuple[str, ...]], TerminalMap] = {}
        self._lock = threading.Lock()

    def is_marked(self, plan: StoredPlan) -> bool:
        """Tell whether this is the marked plan, whatever it has been named since."""
        return self.marked is not None and replace(self.marked, name=plan.name) == plan

    def today(self, run_id: int, region: str | None) -> StoredPlan | None:
        """Find today's plan for the nation or a region, if the run has one."""
        return current_plan(self.database, find_run(self.database, run_id), region)

    def drawing(self, plan: StoredPlan) -> Drawing:
        """Prepare a plan on its own run, with its seats by list set against today's."""
        run = find_run(self.database, plan.run_id)
        scored = self._with_shared_scorer(rescore_plan(self.database, plan, run, plan.region))
        today = current_plan(self.database, run, plan.region)
        baseline = self._scored_baseline(today, run, plan.region) if today else None
        return self.drawing_against(plan, run, scored, baseline)

    def _with_shared_scorer(self, scored: RescoredPlan) -> RescoredPlan:
        """Go on with the last plan's scorer, which knows most of this plan's districts."""
        last, fresh = self._scorer, scored.scorer
        if not (last and last.instance is fresh.instance and last.nation == fresh.nation):
            last = self._scorer = Scorer(fresh.instance, fresh.nation.seats, _DISTRICTS_KEPT)
        return replace(scored, scorer=last)

    def drawing_against(
        self, plan: StoredPlan, run: Run, scored: RescoredPlan, baseline: RescoredPlan | None
    ) -> Drawing:
        """Prepare a plan that is scored on `run`, with its seats set against a baseline's."""
        shown = describe_plan(self.database, plan, run, scored)
        return Drawing(
            plan,
            scored.plan,
            shown.districts,
            scored.scorer.instance,
            self._terminal_map(shown),
            self.simulator.preview(run, scored, baseline),
            shown.labelled_breaches,
            self._todays_districts(plan.run_id),
        )

    def _todays_districts(self, run_id: int) -> Plan | None:
        if not self._todays.get(run_id):  # A new run may not have stored it yet.
            self._todays[run_id] = todays_districts(self.database, find_run(self.database, run_id))
        return self._todays[run_id]

    def _terminal_map(self, shown: ShownPlan) -> TerminalMap:
        digest, instance = shown.run.instance_digest, shown.rescored.scorer.instance
        regions = tuple(shown.rescored.regions)
        with self._lock:
            if digest not in self._atlases:
                self._atlases[digest] = load_atlas(self.database, shown.run)
            if (digest, regions) not in self._maps:
                ids = (unit.id for unit in instance.units if unit.region in regions)
                self._maps[digest, regions] = TerminalMap(self._atlases[digest], ids)
            return self._maps[digest, regions]
