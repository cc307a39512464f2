"""`query --search`: settle each hold and goal in turn, by proof or else by annealing."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from mcpen.errors import NoAnswerError
from mcpen.model.search_settings import SearchSettings
from mcpen.model.settings import Settings
from mcpen.model.subproblem import Objective
from mcpen.query.language.binding import BoundQuery
from mcpen.query.language.syntax import Compromise
from mcpen.query.proof.claims import Claim, claims_of, conditions_of
from mcpen.query.proof.guarantee import as_optimisation, lower_bound
from mcpen.query.runner import search_of
from mcpen.query.search.annealing import anneal
from mcpen.query.search.recorder import SearchRecorder
from mcpen.query.search.references import adopt_references
from mcpen.query.search.refinement import Ending, refine
from mcpen.solver.exact.relaxations.floors import RegionFloors
from mcpen.solver.exact.warm_up import warm_up_proofs
from mcpen.solver.exact.work import STEPS_PER_SECOND, Allowance
from mcpen.solver.targeted.warm_up import warm_up_annealing
from mcpen.support.progress import Observer

DEFAULT_SECONDS = 30
"""About how long the work of effort 1 takes, if no proof ends it sooner."""
_HOLD_SHARE, _GOAL_SHARE = 0.4, 0.85
"""Of the work that is left, where another hold or goal follows."""
_FIRST_PROOF_SHARE, _REGIONS_FIRST_PROOF_SHARE = 0.3, 0.6
"""A region's proof is one long step, which starts afresh if it is cut short."""
_ANNEALING_SHARE = {Ending.OUT_OF_WORK: 0.4, Ending.STUCK: 0.8}
_REQUIRED_SHARE = 0.3


def search(query: BoundQuery, settings: SearchSettings, observer: Observer) -> None:
    """Look for better plans and for proofs, and store both. Stopping keeps what was found."""
    warm_up_proofs(observer, settings.workers)
    if settings.time_limit:  # Otherwise it can wait, as a proof often makes annealing needless.
        warm_up_annealing(
            observer, query.scope.database.instance(query.scope.run), settings.workers
        )
    driver = _Driver(query, settings, observer)
    try:
        driver.run()
    finally:
        driver.recorder.store()


class _Driver:
    """One search, with its allowance of work."""

    def __init__(self, query: BoundQuery, settings: SearchSettings, observer: Observer) -> None:
        self._query, self._settings, self._observer = query, settings, observer
        database, run = query.scope.database, query.scope.run
        self.recorder = SearchRecorder(database, run)
        self._floors = cache(partial(RegionFloors, database.instance(run), run.rules))
        seconds = settings.time_limit or DEFAULT_SECONDS * (settings.effort or Settings.effort)
        self._deadline = time.monotonic() + seconds if settings.time_limit else math.inf
        self._seconds = seconds
        steps = math.inf if settings.time_limit else seconds * STEPS_PER_SECOND
        self._work = Allowance(steps, self._deadline, self._pulse)

    def _pulse(self) -> None:
        self._observer.pulse()
        self._observer.progress(1 - self._work.left / (self._seconds * STEPS_PER_SECOND))

    def run(self) -> None:
        """Settle the holds and the goals in their order, then any `compromise`."""
        query, at = as_optimisation(self._query), 0
        balances = any(isinstance(goal, Compromise) for goal in self._query.goals)
        while at < len(claims := _claims(query)):
            share = _HOLD_SHARE if at < len(query.holds) or balances else _GOAL_SHARE
            is_last = at == len(claims) - 1 and not balances and claims[at].best < math.inf
            self._settle(partial(_claim, query, at), self._work.part(1 if is_last else share))
            at += 1
        if balances and claims[0].best < math.inf:
            self._improve_compromise()
        if not self._query.goals and _claims(query)[0].best < math.inf:
            search_of(query).answer()  # With no goal, the nation lists only what has been stored.

    def _improve_compromise(self) -> None:
        """Improve each criterion of the answer in turn, at no loss on the others."""
        criteria = self._query.scope.run.criteria
        for done, criterion in enumerate(criteria):
            work = self._work.part(1 / (len(criteria) - done))
            self._settle(partial(_dominating_answer, self._query, Objective.best(criterion)), work)

    def _settle(self, current: Callable[[], Claim], work: Allowance) -> None:
        """Try a proof, search for a better plan, and try the proof again with that to beat."""
        claim = current()
        claim = current() if adopt_references(claim, self.recorder) else claim
        if lower_bound(claim) >= claim.best or not work.left:
            return
        self._stage("Bounding", claim)
        share = _REGIONS_FIRST_PROOF_SHARE if claim.scope.archive else _FIRST_PROOF_SHARE
        ending = self._refine(claim, work.part(share))
        if ending is Ending.SETTLED:
            if not self._query.scope.run.solve_settings.require:
                return
            ending = self._refine(current(), work.part(_REQUIRED_SHARE), keeps_required=True)
            if ending is Ending.SETTLED:
                return
        self._stage("Searching for", claim := current())
        share = _ANNEALING_SHARE[ending]
        anneal(claim, self.recorder, self._settings, work.part(share), self._observer)
        self.recorder.store()
        self._stage("Bounding", claim := current())
        self._refine(claim, work)

    def _refine(self, claim: Claim, work: Allowance, keeps_required: bool = False) -> Ending:
        ending = refine(claim, self.recorder, self._floors, work, keeps_required)
        self.recorder.store()
        return ending

    def _stage(self, action: str, claim: Claim) -> None:
        goal = claim.goal
        direction = "lowest" if goal.sign > 0 else "highest"
        subject = "the closest plan" if goal.baseline else f"the {direction} {goal.criterion.name}"
        self._observer.stage(f"{action} {subject}")


def _claims(query: BoundQuery) -> list[Claim]:
    """State the query's claims from the plans that are stored now."""
    try:
        return claims_of(query, search_of(query).best_values())
    except NoAnswerError:
        return claims_of(query, [])


def _claim(query: BoundQuery, at: int) -> Claim:
    return _claims(query)[at]


def _dominating_answer(query: BoundQuery, goal: Objective) -> Claim:
    """State that no plan beats the query's answer on one goal, and matches it on the others."""
    run = query.scope.run
    scores = search_of(replace(query, count=1)).answer().plans[0].scores
    objectives = map(Objective.best, run.criteria)
    ceilings = {o: o.ticks(scores[o.criterion.column], run.nation) for o in objectives}
    best, parts = ceilings.pop(goal), tuple(part for test in query.filters for part in test.parts)
    return Claim(query.scope, goal, conditions_of(query).within(ceilings), parts, best)
