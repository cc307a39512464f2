"""Changing a plan one move at a time, with undo, and saving the result."""

import shlex
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from mcpen.analysis.compare import Change, change
from mcpen.analysis.details import DistrictDetails, district_details
from mcpen.analysis.dominance import DominanceCount, dominance_counts
from mcpen.errors import InputError
from mcpen.model.criteria import Criterion, check_measurable
from mcpen.model.editing import MoveEvaluator, MoveOption
from mcpen.model.instance import Unit
from mcpen.model.labels import label_order
from mcpen.model.plan import Plan
from mcpen.model.scoring import ScoredPlan, Scorer
from mcpen.query.names import find_unit
from mcpen.query.parts import require_one_row
from mcpen.query.rescoring import RescoredPlan, rescore_plan
from mcpen.render.edits import move_sentence, refusal_sentence, saved_sentence
from mcpen.store.database import Database
from mcpen.store.records import PlanKind, StoredPlan
from mcpen.support.text import listed, matches

MAX_IMPROVEMENTS = 20


class RefusedMoveError(InputError):
    """A move that would break a rule."""

    exit_status = 1


class SplitAreaError(RefusedMoveError):
    """A move of one unit that is refused, although its whole area could make it."""


class SavedEdit(NamedTuple):
    """A stored edit, and the line that tells the analyst of it."""

    plan: StoredPlan
    note: str


class MadeMove(NamedTuple):
    """A move as it was asked for, which is enough to make it again."""

    unit_id: str
    target: str
    with_area: bool


class PlanEditor:
    """A stored plan that is open for moves, which can be undone and redone."""

    def __init__(self, database: Database, parent: StoredPlan) -> None:
        require_one_row(parent, "edit")
        self.database, self.parent, self.run = database, parent, database.run(parent.run_id)
        self.instance = database.instance(self.run)
        self._rescored = rescore_plan(database, parent, self.run, parent.region)
        self.original, self.numbers = self._rescored.plan, self._rescored.numbers
        # Each move that is weighed makes two districts that will not come up again.
        districts_kept = 4 * parent.districts + 64
        self._scorer = Scorer(self.instance, database.nation_seats(parent), districts_kept)
        self._moves = MoveEvaluator(self._scorer, self.run.rules)
        self._history, self._at = [ScoredPlan(self.original, parent.scores)], 0
        self._made: list[MadeMove] = []
        if parent.region and self._crosses_region_edge():
            raise InputError(
                f"{parent.title} has districts that cross the edge of {parent.region}.",
                "Edit it as a whole, without a region.",
            )

    def _crosses_region_edge(self) -> bool:
        by_id, region = self.instance.by_id, self.parent.region
        assigned = self.database.load_whole_plan(self.parent).assignment
        return {u for u in assigned if by_id[u].region == region} != self.original.assignment.keys()

    @property
    def state(self) -> ScoredPlan:
        """The plan as it stands now."""
        return self._history[self._at]

    @property
    def moves_made(self) -> list[MadeMove]:
        """The moves that lead from the original to the plan as it stands now."""
        return self._made[: self._at]

    @property
    def moved_units(self) -> set[str]:
        """The ids of the units that are not in their original districts."""
        before = self.original.assignment
        return {u for u, label in self.state.plan.assignment.items() if before.get(u) != label}

    @property
    def changes(self) -> list[Change]:
        """The changes from the parent: in the run's criteria, then in the others."""
        new, old = self.state.scores, self.parent.scores
        in_order = dict.fromkeys([*self.run.criteria, *self.run.scored])
        return [change(c, new[c.column], old[c.column]) for c in in_order]

    @property
    def districts(self) -> list[DistrictDetails]:
        """The figures of each district, as it stands now."""
        return district_details(self.state.plan, self._scorer, self.numbers)

    @property
    def notes(self) -> list[str]:
        """What the analyst should know before the next move."""
        if not (regions := self._moves.regions_off_seat_rule(self.state.plan)):
            return []
        return [
            f"Its seats in {listed(regions, 4)} do not follow the seat rule. "
            "Any move there gives them out again, which is part of the change shown."
        ]

    def find_unit(self, name: str) -> Unit:
        """Find a unit of the plan's region by its id or name."""
        unit = find_unit(self.instance, name, self.parent.region)
        if self.parent.region not in (None, unit.region):
            raise InputError(
                f"{unit} is in {unit.region}, and {self.parent} is for {self.parent.region}.",
                "Districts never cross regions.",
            )
        return unit

    def find_district(self, name: str, labels_first: bool = False) -> str:
        """Give the label of the district with this number, this unit in it, or else this label.

        Numbers are those of the column `district`, which scripts rely on, so they come first.
        """
        by_number = {str(number): label for label, number in self.numbers.items()}
        labelled = matches(name, self.numbers)
        if labels_first and labelled:
            return labelled[0]
        if not labels_first and (found := matches(name, by_number)):
            return by_number[found[0]]
        try:
            return self.state.plan.assignment[self.find_unit(name).id]
        except (InputError, KeyError):
            if labelled:
                return labelled[0]
            raise InputError(
                f"'{name}' is neither a district of {self.parent} nor a unit in one.",
                f"Its districts are {listed(sorted(self.numbers, key=label_order), 30)}.",
            ) from None

    def move(self, unit: Unit, target: str, with_area: bool = False) -> str:
        """Move a unit or its whole area, and say what that did; or raise RefusedMoveError."""
        before = self.state.plan
        if refusal := self._moves.refusal(before, unit, target, with_area):
            sentence = refusal_sentence(self.instance, unit, target, refusal, with_area)
            if unit.whole_area and not self._moves.refusal(before, unit, target, with_area=True):
                move = shlex.quote(f"{unit.whole_area}={target}")
                move += "" if self.find_district(target) == target else " --labels"
                raise SplitAreaError(
                    sentence, f"To move all of the {unit.whole_area}: --move {move}"
                )
            raise RefusedMoveError(sentence)
        after = self._moves.moved(before, unit, target, with_area)
        if after.assignment == self.original.assignment:
            after = self.original  # With its own seats, which may not follow the seat rule.
        self._made[self._at :] = [MadeMove(unit.id, target, with_area)]
        self._at += 1
        self._history[self._at :] = [ScoredPlan(after, self._scorer.score(after))]
        return move_sentence(unit, before, after, with_area)

    def undo(self) -> bool:
        """Take back the last move, and say whether there was one."""
        return self._go_to(self._at - 1)

    def redo(self) -> bool:
        """Make the last undone move again, and say whether there was one."""
        return self._go_to(self._at + 1)

    def _go_to(self, at: int) -> bool:
        if exists := 0 <= at < len(self._history):
            self._at = at
        return exists

    def targets(self, unit: Unit) -> list[str]:
        """List the other districts that the unit borders on."""
        return self._moves.targets(self.state.plan, unit)

    def destinations(self, unit: Unit, criterion: Criterion) -> dict[str, MoveOption | None]:
        """Score a move to each of the unit's `targets`, with None where it would be refused."""
        return self._moves.destinations(self.state.plan, unit, criterion)

    def improvements(
        self, criterion: Criterion, still_wanted: Callable[[], bool] = lambda: True
    ) -> list[MoveOption]:
        """List the legal moves that most improve a criterion."""
        check_measurable([criterion], self.run.scored, f"Run {self.run.run_id}")
        # Numbered, so that moves which tie come in the order of the districts' numbers.
        plan = self._under_numbers(self.state.plan)
        labels = {str(number): label for label, number in self.numbers.items()}
        return [
            option._replace(source=labels.get(option.source or ""), target=labels[option.target])
            for option in self._moves.improvements(plan, criterion, MAX_IMPROVEMENTS, still_wanted)
        ]

    # The methods below take a state, so that moves made meanwhile on another thread play no part.

    def dominance(self, state: ScoredPlan) -> list[DominanceCount]:
        """Count the stored plans that dominate it: the nation's, then each changed region's."""
        before, parts = self._scorer.parts(self.original), self._scorer.parts(state.plan)
        if self.parent.region or len(self.instance.regions) == 1:
            return dominance_counts(self.database, self.run, None, parts)
        changed = {region: part for region, part in parts.items() if part != before.get(region)}
        return dominance_counts(self.database, self.run, state, changed)

    def beside_original(self, state: ScoredPlan) -> tuple[RescoredPlan, RescoredPlan]:
        """Give the edit and the original, in the form that a simulation takes."""
        return replace(self._rescored, plan=state.plan, scores=state.scores), self._rescored

    def save(self, state: ScoredPlan) -> SavedEdit:
        """Store the edit as a new plan, unless the same edit is stored already."""
        from mcpen.store.edits import store_edited  # SQLModel is slow to import.

        if state.plan == self.original:
            raise InputError(f"Nothing differs from {self.parent} yet.", "Move a unit first.")
        if not self.database.stored_ids([self.parent.plan_id]):
            self.parent = self._restored_parent()
        if not (stored := self.database.saved_edit(self.parent, state.plan.fingerprint)):
            parts = {} if self.parent.region else self._scorer.parts(state.plan)
            parts = {region: self._numbered(part) for region, part in parts.items()}
            labels = self.database.labeller(self.run).of_edit(self.original, state.plan)
            by_units = dict(zip((d.units for d in state.plan.districts), labels, strict=True))
            whole = self._numbered(state)
            stored = self.database.plan(
                store_edited(self.database, self.parent, whole, parts, by_units)
            )
        return SavedEdit(
            stored, saved_sentence(stored, state.plan, self.database.load_labelled(stored))
        )

    def _restored_parent(self) -> StoredPlan:
        """Store the original again, as a run that is still going has dropped it."""
        from mcpen.store.edits import store_again

        if self.parent.kind == PlanKind.REFERENCE:
            raise InputError(
                f"Run {self.run.run_id} has replaced {self.parent} since it was opened.",
                "Open it again, and make the moves there.",
            )
        parts = self._scorer.parts(self.original)
        in_order = {r: self._numbered(parts[r]) for r in self.instance.regions if r in parts}
        return store_again(self.database, self.parent, in_order)

    def _numbered(self, state: ScoredPlan) -> ScoredPlan:
        """Number the districts like those of any plan, unless they stem from a reference plan."""
        if self.database.origin(self.parent).kind == PlanKind.REFERENCE:
            return state._replace(plan=self._under_numbers(state.plan))
        return state._replace(plan=Plan.joined(self.instance, [state.plan]))

    def _under_numbers(self, plan: Plan) -> Plan:
        return plan.relabelled(str(self.numbers[label]) for label in plan.labels)
