"""Keeping what a search finds and proves, and storing it in the run."""

from collections.abc import Iterable

from mcpen.model.packing import PackedPlan, pack
from mcpen.model.plan import Plan
from mcpen.model.proofs import Proof
from mcpen.model.scoring import ScoredPlan, Scorer
from mcpen.model.subproblem import Ceilings, ceilings_of
from mcpen.query.required import run_bounds
from mcpen.store.database import Database
from mcpen.store.found import store_found
from mcpen.store.proofs import store_proofs
from mcpen.store.records import Run
from mcpen.support.interrupts import uninterrupted


class SearchRecorder:
    """The plans and proofs that are still to be stored."""

    def __init__(self, database: Database, run: Run) -> None:
        self.database, self.run = database, run
        self._instance, self._required = database.instance(run), run_bounds(database, run)
        self._scorer = Scorer(self._instance, run.seats)
        self._plans: dict[str, dict[str, PackedPlan]] = {}
        self._proofs: list[Proof] = []

    def required(self, region: str) -> Ceilings:
        """Give what the run's `--require` asks of a region's plans of two or more districts."""
        return ceilings_of(self._required.get(region, ()), self.run.nation)

    def add_plans(self, region: str, plans: Iterable[Plan]) -> bool:
        """Keep legal plans, numbered by largest unit. Returns whether all meet `--require`."""
        kept_all, bounds = True, self._required.get(region, ())
        for plan in plans:
            scores = self._scorer.score(plan)
            if len(plan.districts) == 1 or all(
                b.passes(scores[b.criterion.column]) for b in bounds
            ):
                self.add_packed(region, [pack(self._instance, ScoredPlan(plan, scores))])
            else:
                kept_all = False
        return kept_all

    def add_packed(self, region: str, plans: Iterable[PackedPlan]) -> None:
        """Keep legal plans that are scored already, and that meet `--require`."""
        self._plans.setdefault(region, {}).update((plan.fingerprint, plan) for plan in plans)

    def add_proof(self, proof: Proof) -> None:
        self._proofs.append(proof)

    def store(self) -> None:
        """Store all that has been kept. Plans go first, as a proven front counts on them."""
        with uninterrupted():
            while self._plans:
                region, plans = next(iter(self._plans.items()))
                store_found(self.database, self.run, region, list(plans.values()))
                del self._plans[region]
            if self._proofs:
                store_proofs(self.database, self.run, self._proofs)
                self._proofs = []
