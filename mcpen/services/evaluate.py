"""Evaluating a plan drawn elsewhere, and keeping it as a reference plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mcpen.analysis.evaluation import Evaluation, evaluate_reference
from mcpen.errors import NoAnswerError
from mcpen.formats.plans import read_proposal
from mcpen.model.criteria import QUANTITIES
from mcpen.model.reference import assess
from mcpen.render.breaches import worded_breaches
from mcpen.render.evaluation import evaluation_notes, missed_bound_sentences
from mcpen.services.common.naming import reference_name
from mcpen.services.common.result import Result, Rows
from mcpen.store.database import Database
from mcpen.store.records import RELEASED_COLUMNS
from mcpen.support.text import counted

# Programs rely on this order, so the column of a newer criterion comes after these.
_FIRST_COLUMNS = (
    *("plan_id", "run_id", "name", "fingerprint", "region", "districts", "seats"),
    *RELEASED_COLUMNS,
    *("plans", "dominated_by", "dominated_by_combination", "breaches", "unmet_bounds"),
)


@dataclass(frozen=True)
class EvaluateResult(Result):
    """The evaluation of a plan's file."""

    file: Path
    evaluation: Evaluation
    breaches: list[str]
    notes: Sequence[str]
    plan_id: int | None
    """With `name`, None unless it was saved."""
    name: str | None

    @property
    def saved_note(self) -> str | None:
        """Where the plan was saved, if it was."""
        if self.name is None:
            return None
        return f"Saved as '{self.name}': plan {self.plan_id} of run {self.evaluation.run.run_id}."

    def raise_if_illegal(self) -> None:
        """Raise the error with which the command ends for a plan that breaks the rules."""
        if self.breaches:
            ways = counted(len(self.breaches), "way")
            raise NoAnswerError(f"{self.file} breaks the rules in {ways}.")

    def as_rows(self) -> Rows:
        """Give one row, with each list of sentences joined into one cell."""
        row = {
            column: " ".join(value) if isinstance(value, list) else value
            for column, value in self._row().items()
        }
        return Rows(list(row), [row])

    def as_json(self) -> list[dict[str, Any]]:
        """Give one object: the row, with the districts, the counts by region and the notes."""
        details = {
            "district_rows": [district._asdict() for district in self.evaluation.districts],
            "standings": [count.as_row() for count in self.evaluation.by_region],
            "notes": list(self.notes),
        }
        return [self._row() | details]

    def _row(self) -> dict[str, Any]:
        evaluation, overall = self.evaluation, self.evaluation.overall
        return dict.fromkeys(_FIRST_COLUMNS) | {
            "plan_id": self.plan_id,
            "run_id": evaluation.run.run_id,
            "name": self.name,
            "fingerprint": evaluation.plan.fingerprint,
            "region": evaluation.region,
            **evaluation.plan.quota._asdict(),
            **{quantity.column: evaluation.scores.get(quantity.column) for quantity in QUANTITIES},
            "plans": overall and overall.stored,
            "dominated_by": overall and overall.dominated_by,
            "dominated_by_combination": overall and overall.by_combination,
            "breaches": self.breaches,
            "unmet_bounds": missed_bound_sentences(evaluation),
        }


def evaluate_plan(
    database: Database, file: Path, *, run_id: int | None = None, save: str | None = None
) -> EvaluateResult:
    """Score and check the plan in a file, on a run's map and rules.

    With `save`, it becomes a reference plan of the run under that name, even if it breaks rules.
    """
    run = database.run(run_id)
    instance = database.instance(run)
    name = None if save is None else reference_name(database, save)
    proposal = read_proposal(file, instance)
    reference = assess(instance, run.rules, proposal, database.leading_allocation(run))
    evaluation = evaluate_reference(database, run, reference)
    breaches, plan_id = worded_breaches(instance, reference.broken_rules), None
    if name is not None:
        from mcpen.store.plans import store_reference  # SQLModel is slow to import.

        plan_id = store_reference(database, run, name, reference, breaches)
    notes = list(evaluation_notes(evaluation, file_has_seats=proposal.seats is not None))
    sentences = [breach.sentence for breach in breaches]
    return EvaluateResult(file, evaluation, sentences, notes, plan_id, name)
