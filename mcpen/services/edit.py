"""A stored plan, opened for redrawing by hand. Saving adds a plan; the original never changes."""

from collections.abc import Callable

from mcpen.analysis.compare import Change, change
from mcpen.analysis.dominance import DominanceCount, standings
from mcpen.errors import InputError, ReadOnlyError
from mcpen.model.criteria import Criterion, check_measurable
from mcpen.model.editing import MoveEvaluator, Option
from mcpen.model.instance import Unit
from mcpen.model.plan import Plan
from mcpen.model.scoring import ScoredPlan, Scorer
from mcpen.query.names import find_unit
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, StoredPlan
from mcpen.support.text import listed, matches

MAX_IMPROVEMENTS = 20


class Edit:
    def __init__(self, database: Database, parent: StoredPlan) -> None:
        self.database, self.parent, self.run = database, parent, database.run(parent.run_id)
        self.instance, layout = database.instance(self.run), database.layout(parent)
        # Each move that is weighed makes two districts that will not come up again.
        self.scorer = Scorer(
            self.instance, database.nation_seats(parent), 4 * parent.districts + 64
        )
        self.redrawer = MoveEvaluator(self.scorer, self.run.rules)
        self._states, self._at = [ScoredPlan(layout, parent.scores)], 0
        if parent.region and self._reaches_out(layout):
            raise InputError(
                f"{parent.title} has districts that cross the edge of {parent.region}.",
                "Edit it as a whole, without a region.",
            )

    def _reaches_out(self, layout: Plan) -> bool:
        by_id, region = self.instance.by_id, self.parent.region
        whole = self.database.whole_layout(self.parent).assignment
        return {u for u in whole if by_id[u].region == region} != layout.assignment.keys()

    @property
    def state(self) -> ScoredPlan:
        return self._states[self._at]

    @property
    def original(self) -> Plan:
        return self._states[0].plan

    @property
    def moved_units(self) -> set[str]:
        before = self.original.assignment
        return {u for u, label in self.state.plan.assignment.items() if before.get(u) != label}

    @property
    def changes(self) -> list[Change]:
        """Against the parent: the run's criteria, then the others."""
        new, old = self.state.scores, self.parent.scores
        in_order = dict.fromkeys([*self.run.criteria, *self.run.scored])
        return [change(c, new[c.column], old[c.column]) for c in in_order]

    def find_unit(self, name: str) -> Unit:
        unit = find_unit(self.instance, name, self.parent.region)
        if self.parent.region not in (None, unit.region):
            raise InputError(
                f"{unit} is in {unit.region}, and {self.parent} is for {self.parent.region}.",
                "Districts never cross regions.",
            )
        return unit

    def find_district(self, name: str) -> str:
        """By its label, or else by a unit that it holds."""
        labels = [district.label for district in self.state.plan.districts]
        if found := matches(name, labels):
            return found[0]
        try:
            return self.state.plan.assignment[self.find_unit(name).id]
        except (InputError, KeyError):
            raise InputError(
                f"'{name}' is neither a district of {self.parent} nor a unit in one.",
                f"Its districts are {listed(labels, most=30)}.",
            ) from None

    def move(self, unit: Unit, target: str) -> str:
        """Returns what it did, in words. It raises RefusedMoveError, and then changes nothing."""
        before = self.state.plan
        after = self.redrawer.moved(before, unit, target)
        after = self.original if after.assignment == self.original.assignment else after
        self._at += 1
        self._states[self._at :] = [ScoredPlan(after, self.scorer.score(after))]
        seats = [
            f"district {new.label} from {old.seats} to {new.seats}"
            for old, new in zip(before.districts, after.districts, strict=True)
            if old.seats != new.seats
        ]
        source = before.assignment.get(unit.id, "none")
        moved = f"Moved {unit.name} from district {source} to {target}."
        return moved + (f" Seats: {listed(seats)}." if seats else "")

    def undo(self) -> bool:
        """Returns whether there was a move to take back."""
        return self._step(-1)

    def redo(self) -> bool:
        return self._step(1)

    def _step(self, by: int) -> bool:
        possible = 0 <= self._at + by < len(self._states)
        self._at += by * possible
        return possible

    def improvements(
        self, criterion: Criterion, wanted: Callable[[], bool] = lambda: True
    ) -> list[Option]:
        check_measurable([criterion], self.run.scored, f"Run {self.run.run_id}")
        return self.redrawer.improvements(self.state.plan, criterion, MAX_IMPROVEMENTS, wanted)

    def standings(self, state: ScoredPlan) -> list[DominanceCount]:
        """Among the stored plans: of the nation first, then of each region that has changed."""
        before, parts = self.scorer.parts(self.original), self.scorer.parts(state.plan)
        national = not self.parent.region and len(self.instance.regions) > 1
        parts = {r: part for r, part in parts.items() if part != before.get(r) or not national}
        return standings(self.database, self.run, state if national else None, parts)

    @property
    def notes(self) -> list[str]:
        regions = listed(self.redrawer.off_rule(self.state.plan), most=4)
        return [
            f"Its seats in {regions} do not follow the seat rule. "
            "Any move there gives them out again, which is part of the change shown."
        ] * bool(regions)

    def labelled(self, plan: Plan) -> Plan:
        """As it is saved: numbered like any plan, unless it stems from a reference plan."""
        keeps_labels = self.database.origin(self.parent).kind == "reference"
        return plan if keeps_labels else Plan.joined(self.instance, [plan])

    def save(self, state: ScoredPlan) -> StoredPlan:
        """It takes the state, so that moves made meanwhile on another thread play no part."""
        from mcpen.store.edits import store_edited  # SQLModel is slow to import.

        if state.plan == self.original:
            raise InputError(f"Nothing differs from {self.parent} yet.", "Move a unit first.")
        if self.parent.plan_id == UNSTORED:
            raise ReadOnlyError(f"{self.database.path} is read-only.", "Edit in a copy of it.")
        parts = {} if self.parent.region else self.scorer.parts(state.plan)
        parts = {r: ScoredPlan(self.labelled(plan), scores) for r, (plan, scores) in parts.items()}
        whole = ScoredPlan(self.labelled(state.plan), state.scores)
        same = "parent_id = ? AND fingerprint = ? AND region IS ?"
        key = self.parent.plan_id, state.plan.fingerprint, self.parent.region
        if earlier := self.database.plans(same, key):
            return earlier[0]
        return self.database.plan(store_edited(self.database, self.parent, whole, parts))
