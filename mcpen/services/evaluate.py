"""Evaluating a plan drawn elsewhere, and keeping it as a reference plan."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from mcpen.analysis.evaluation import Evaluation, evaluate_reference, score_reference
from mcpen.errors import DatabaseError, InputError, NoAnswerError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.plans import read_proposal
from mcpen.formats.sources.instance import Columns, Source, locate_instance, read_instance
from mcpen.model.criteria import QUANTITIES
from mcpen.model.labels import Labeller
from mcpen.model.plan import Proposal
from mcpen.model.reference import CURRENT, assess
from mcpen.model.rules import Rules, check_rules
from mcpen.model.settings import SETTINGS, Settings
from mcpen.query.parts import whole_reference
from mcpen.render.breaches import worded_breaches
from mcpen.render.evaluation import evaluation_notes, missed_bound_sentences
from mcpen.services.common.naming import reference_name
from mcpen.services.common.result import Result, Rows
from mcpen.services.solve.named_inputs import NamedInputs, instance_defaults
from mcpen.services.solve.preparation import instance_to_solve
from mcpen.store.connection import default_path
from mcpen.store.database import Database
from mcpen.store.records import RELEASED_COLUMNS, RunLike
from mcpen.support.text import counted, matches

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
    """None unless it was saved. A plan for several regions, but not the nation, has none."""
    name: str | None
    """None unless it was saved."""

    @property
    def saved_note(self) -> str | None:
        """Where the plan was saved, if it was."""
        if self.name is None or self.evaluation.run is None:
            return None
        plan = f"plan {self.plan_id}" if self.plan_id else "a plan"
        return f"Saved as '{self.name}': {plan} of run {self.evaluation.run.run_id}."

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
            "run_id": evaluation.run and evaluation.run.run_id,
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
    database: Database,
    file: Path,
    *,
    run_id: RunLike | None = None,
    save: str | None = None,
    encoding: str | None = None,
) -> EvaluateResult:
    """Score and check the plan in a file, on a run's map and rules.

    With `save`, it becomes a reference plan of the run under that name, even if it breaks rules.
    """
    run = database.run(run_id)
    instance = database.numbered_instance(run)
    name = None if save is None else reference_name(database, save)
    diagnostics = Diagnostics(encoding or run.solve_settings.encoding)
    proposal = read_proposal(file, instance, diagnostics, partial(database.outlines, run))
    reference = assess(instance, run.rules, proposal, database.leading_allocation(run))
    evaluation = evaluate_reference(database, run, reference)
    breaches, plan_id = worded_breaches(instance, reference.broken_rules), None
    if name is not None:
        from mcpen.store.plans import store_reference  # SQLModel is slow to import.

        first_row = database.plan(store_reference(database, run, name, reference, breaches))
        plan_id = whole_reference(database, first_row).plan_id or None
    notes = [*diagnostics.notes, *evaluation_notes(evaluation, proposal.seats is not None)]
    sentences = [breach.sentence for breach in breaches]
    return EvaluateResult(file, evaluation, sentences, notes, plan_id, name)


def evaluate_file(
    file: Path,
    instance: str | Path | None,
    flags: Mapping[str, Any],
    db: Path | None,
    *,
    run_id: RunLike | None = None,
    save: str | None = None,
) -> EvaluateResult:
    """Evaluate a plan on an instance's files if one is named, and otherwise on a stored run."""
    if instance is not None:
        if run_id is not None or save is not None:
            raise InputError(
                "--run and --save need a stored run, and --instance reads none.",
                "Drop --instance, or drop them.",
            )
        return evaluate_on_instance(file, instance, flags, db)
    if given := [key for key, value in flags.items() if value is not None and key != "encoding"]:
        raise InputError(
            f"{SETTINGS[given[0]].flag} needs --instance, as a run has its own map and rules.",
            "Name the map with --instance, or drop the flag.",
        )
    try:
        database = Database(db)
    except DatabaseError as error:
        if os.path.exists(db or default_path()):  # noqa: PTH110
            raise
        advice = f"{error.advice} To score the plan with no run, name its map with --instance."
        raise DatabaseError(error.cause, advice) from None
    with database:
        encoding = flags.get("encoding")
        return evaluate_plan(database, file, run_id=run_id, save=save, encoding=encoding)


def evaluate_on_instance(
    file: Path, instance: str | Path, flags: Mapping[str, Any], db: Path | None = None
) -> EvaluateResult:
    """Score and check a plan on a map, as read and ruled by `flags` and instance.toml.

    `file` may also name one of the instance's plans, or a column of its units. `db` is opened only
    if a flag names one of its plans.
    """
    path = locate_instance(instance)
    settings = Settings.merged(instance_defaults(path), flags)
    source = read_instance(path, Columns.from_settings(asdict(settings)))
    proposal = _named_plan(file, source, Diagnostics(settings.encoding, source.notes))
    rules = _rules(settings, proposal, source.notes)
    check_rules(source.instance, rules)
    scored_map = instance_to_solve(NamedInputs(source, settings, path, db), rules)
    reference = assess(scored_map, rules, proposal, leading={})
    today = source.proposals.get(CURRENT)
    labeller = Labeller(scored_map.units, today.units if today else {})
    evaluation = score_reference(rules, reference, labeller)
    breaches = [breach.sentence for breach in worded_breaches(scored_map, reference.broken_rules)]
    notes = [*source.notes, *evaluation_notes(evaluation, proposal.seats is not None)]
    return EvaluateResult(file, evaluation, breaches, notes, None, None)


def _named_plan(file: Path, source: Source, diagnostics: Diagnostics) -> Proposal:
    if not os.path.exists(file):  # noqa: PTH110
        if named := matches(str(file), source.proposals):
            return source.proposals[named[0]]
        if source.draft.table.has(str(file)):
            return source.draft.column_plan(str(file), diagnostics)
    return read_proposal(file, source.instance, diagnostics)


def _rules(settings: Settings, proposal: Proposal, notes: list[str]) -> Rules:
    """Give the rules, with the plan's own numbers of districts and seats where none are set."""
    if settings.districts is not None:
        return settings.rules
    seats = settings.seats or (sum(proposal.seats.values()) if proposal.seats else None)
    rules = replace(settings, districts=len(proposal.units), seats=seats).rules
    notes.append(f"With no --districts, the plan sets the rules: {rules}.")
    return rules
