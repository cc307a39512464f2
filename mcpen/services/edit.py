"""Making typed moves on a plan, and listing the best further ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mcpen.analysis.compare import Change
from mcpen.analysis.details import DistrictDetails
from mcpen.analysis.dominance import DominanceCount
from mcpen.errors import InputError
from mcpen.model.criteria import Criterion, check_measurable, find_criterion
from mcpen.model.editing import MoveOption
from mcpen.services.common.lookup import SILENT, PlanLike, find_plan
from mcpen.services.common.result import Result, Rows
from mcpen.services.editor import PlanEditor
from mcpen.store.database import Database
from mcpen.store.records import RunLike, StoredPlan
from mcpen.support.progress import Observer
from mcpen.support.text import matches


@dataclass(frozen=True)
class EditResult(Result):
    """What some moves made of a plan, and the best moves from there."""

    parent: StoredPlan
    saved: StoredPlan | None
    changes: list[Change]
    districts: list[DistrictDetails]
    changed_districts: list[DistrictDetails]
    """Those of the regions in which a unit moved."""
    dominance: list[DominanceCount]
    improved: Criterion | None
    """The criterion that the `improvements` are for."""
    improvements: list[MoveOption]
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        """Give a row for each criterion."""
        return Rows(Change._fields, [row._asdict() for row in self.changes])

    def as_json(self) -> dict[str, Any]:
        """Give one object with every part of the result."""
        numbers = {district.label: str(district.district) for district in self.districts}
        return {
            "plan": self.saved and self.saved.as_row(),
            "parent": self.parent.as_row(),
            "criteria": [row._asdict() for row in self.changes],
            "district_rows": [district._asdict() for district in self.districts],
            "standings": [count.as_row() for count in self.dominance],
            "improvements": [
                {"unit_id": option.unit.id, **option._asdict(), "unit": option.unit.name}
                | {"source": numbers.get(option.source or ""), "target": numbers[option.target]}
                | {"source_label": option.source, "target_label": option.target}
                for option in self.improvements
            ],
        }


def edit_plan(
    database: Database,
    plan: PlanLike,
    moves: Sequence[str] = (),
    *,
    improve: str | None = None,
    save: bool = False,
    labels: bool = False,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> EditResult:
    """Make moves typed as `UNIT=DISTRICT` or `AREA=DISTRICT`, then list the best further ones.

    With `labels`, a DISTRICT is read as a label rather than as a number.
    """
    if not (moves or improve):
        raise InputError("Nothing to do.", "Give --move UNIT=DISTRICT, or --improve CRITERION.")
    criterion = find_criterion(improve) if improve else None
    parent = find_plan(database, plan, run_id, region, observer)
    editor = PlanEditor(database, parent)
    if criterion:  # Checked now, so that a command that fails has saved nothing.
        check_measurable([criterion], editor.run.scored, f"Run {editor.run.run_id}")
    notes = editor.notes
    for name, target in map(_parse_move, moves):
        areas = matches(name, editor.instance.whole_areas)
        name_of_unit = min(editor.instance.whole_areas[areas[0]]) if areas else name
        unit, district = editor.find_unit(name_of_unit), editor.find_district(target, labels)
        if district != target and target in editor.numbers:
            observer.warn(
                f"'{target}' is read as district no. {editor.numbers[district]}, "
                f"which is labelled {district}. "
                f"To mean the one labelled {target}, add --labels (in Python, labels=True)."
            )
        notes.append(editor.move(unit, district, with_area=bool(areas)))
    dominance = editor.dominance(editor.state)
    saved = editor.save(editor.state) if save else None
    final = PlanEditor(database, saved.plan) if saved else editor  # Saving may renumber districts.
    regions = {editor.instance.by_id[unit].region for unit in editor.moved_units}
    districts = final.districts
    return EditResult(
        parent=parent,
        saved=saved.plan if saved else None,
        changes=editor.changes,
        districts=districts,
        changed_districts=[district for district in districts if district.region in regions],
        dominance=dominance,
        improved=criterion,
        improvements=final.improvements(criterion) if criterion else [],
        notes=[*notes, saved.note] if saved else notes,
    )


def _parse_move(move: str) -> tuple[str, str]:
    unit, _, target = (part.strip() for part in move.rpartition("="))
    if not (unit and target):
        raise InputError(f"--move '{move}' is not UNIT=DISTRICT.", "Try: --move Cerrillos=13")
    return unit, target
