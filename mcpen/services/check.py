"""Finding everything that is wrong with an instance, without solving it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from mcpen.errors import InputError, NoAnswerError
from mcpen.formats.diagnostics import Diagnostics, FileError, count_faults
from mcpen.formats.sources.folder import SETTINGS_FILE, setting_line
from mcpen.formats.sources.instance import Columns, examine, locate_instance
from mcpen.model.instance import Instance
from mcpen.model.kept_checks import conflicts
from mcpen.model.pairs import contradictions
from mcpen.model.plan import Proposal
from mcpen.model.reference import CURRENT, assess, seated
from mcpen.model.rules import Rules
from mcpen.model.settings import Settings
from mcpen.model.validation import PlanValidator
from mcpen.model.votes import Votes
from mcpen.render.breaches import breach_sentences
from mcpen.services.common.result import Result, Rows
from mcpen.services.solve.keeping import with_kept
from mcpen.services.solve.named_inputs import NamedInputs, instance_defaults
from mcpen.services.solve.preparation import build_input

_FAULT_COLUMNS = "file", "row", "problem", "advice"


@dataclass(frozen=True)
class CheckResult(Result):
    """An instance's faults or, if it has none, its description."""

    faults: Sequence[FileError]
    """By file, and then by row."""
    facts: Mapping[str, int | str]
    """Empty if there are faults."""
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        if not self.faults:
            return Rows(list(self.facts), [self.facts])
        values = [(str(f.path), f.row, f.cause, f.advice) for f in self.faults]
        return Rows(_FAULT_COLUMNS, [dict(zip(_FAULT_COLUMNS, row, strict=True)) for row in values])

    def raise_if_faulty(self) -> None:
        """Raise NoAnswerError, with the number of faults, if there are any."""
        if self.faults:
            raise NoAnswerError(f"Found {count_faults(self.faults)}.")


def check_instance(
    instance: str | Path | None, flags: Mapping[str, Any], db: str | Path | None
) -> CheckResult:
    """Read an instance as `solve` would with these flags, but go on after each fault."""
    path, diagnostics, inputs = locate_instance(instance), Diagnostics(), None
    settings = Settings.merged(_sound_defaults(path, diagnostics), flags)
    diagnostics.encoding = settings.encoding
    with diagnostics.about(path):
        source = examine(path, Columns.from_settings(asdict(settings)), diagnostics)
        inputs = NamedInputs(source, settings, path, db)
    votes = _check_inputs(inputs, diagnostics) if inputs else None
    if diagnostics.faults or not inputs:
        return CheckResult(_in_order(diagnostics.faults), {}, diagnostics.notes)
    breaches = _breaches(inputs)
    facts = _facts(inputs) | {
        "lists": ", ".join(votes.lists if votes else ()),
        "breaches": "\n".join(breaches),
    }
    notes = [
        *diagnostics.notes,
        "No problems found in the files." if breaches else "No problems found.",
    ]
    return CheckResult([], facts, notes)


def _sound_defaults(path: Path, diagnostics: Diagnostics) -> dict[str, Any]:
    """Give the settings of instance.toml that are valid, and record each of the others."""
    try:
        defaults = instance_defaults(path)
    except InputError:  # It is recorded when the instance's name is read.
        return {}
    sound = {}
    for key, value in defaults.items():
        with diagnostics.about(path / SETTINGS_FILE, setting_line(path, key)):
            _ = Settings.merged({key: value}, {}).goals
            sound[key] = value
    return sound


def _check_inputs(inputs: NamedInputs, diagnostics: Diagnostics) -> Votes | None:
    """Check the files beside the map and, if all are sound, the rules. Give any votes."""
    instance, settings_file = inputs.source.instance, inputs.folder / SETTINGS_FILE
    pairs_file = inputs.find_file("pairs") or Path(inputs.settings.pairs or settings_file)
    with diagnostics.about(pairs_file):
        found = contradictions(replace(instance, pairs=inputs.pairs)) if inputs.pairs else []
        diagnostics.add(FileError(error.cause, error.advice, pairs_file) for error in found)
        with diagnostics.about(settings_file):
            rules = _rules(inputs, inputs.source.proposals.get(CURRENT))
            found = [] if found else conflicts(_ruled_map(inputs), rules)
            diagnostics.add(FileError(error.cause, error.advice, settings_file) for error in found)
    if file := inputs.find_file("allocation"):
        with diagnostics.about(file):
            _ = inputs.allocation
    if file := inputs.find_file("reference"):
        with diagnostics.about(file):
            _ = inputs.baseline
    votes = None
    with diagnostics.about(
        inputs.folder / "votes.csv" if inputs.folder.is_dir() else inputs.folder
    ):
        votes = inputs.source.votes(diagnostics.notes)
    if inputs.settings.districts and not diagnostics.faults:
        with diagnostics.about(settings_file):
            build_input(inputs)
    return votes


def _breaches(inputs: NamedInputs) -> list[str]:
    """Word the breaches of each plan. They are no faults: such a plan is still scored.

    With no rules to go by, a plan may have any number of districts and seats.
    """
    instance, found = _ruled_map(inputs), []
    for name, proposal in inputs.source.proposals.items():
        if inputs.settings.districts:
            breaches = assess(instance, inputs.settings.rules, proposal, {}).broken_rules
        else:
            rules = _rules(inputs, proposal)
            every = PlanValidator(instance, rules).check(seated(instance, rules, proposal, {}))
            breaches = [breach for breach in every if breach.units or breach.name]
        found += [f"{name}: {sentence}" for sentence in breach_sentences(instance, breaches)]
    return found


def _rules(inputs: NamedInputs, proposal: Proposal | None) -> Rules:
    """Give the rules that are set, or else the loosest with a plan's districts and seats."""
    if inputs.settings.districts:
        return inputs.settings.rules
    if not proposal:
        return Rules.of(1)
    return Rules.of(len(proposal.units), sum((proposal.seats or {}).values()))


def _ruled_map(inputs: NamedInputs) -> Instance:
    """Add to the map its pairs and what is to be kept, whether or not a plan can honour them."""
    source, rules = inputs.source, _rules(inputs, inputs.source.proposals.get(CURRENT))
    return with_kept(replace(source.instance, pairs=inputs.pairs), source, inputs.settings, rules)


def _in_order(faults: Sequence[FileError]) -> list[FileError]:
    files = list(dict.fromkeys(fault.path for fault in faults))
    return sorted(faults, key=lambda fault: (files.index(fault.path), fault.row or 0))


def _facts(inputs: NamedInputs) -> dict[str, int | str]:
    source, instance = inputs.source, inputs.source.instance
    return {
        "instance": instance.name,
        "units": len(instance.units),
        "population": instance.population,
        "regions": len(instance.regions),
        "borders": len(instance.borders),
        "added_links": len(instance.links),
        "outlines": sum(unit.outline is not None for unit in instance.units),
        "perimeters": sum(unit.perimeter is not None for unit in instance.units),
        "split_column": source.columns.split or "",
        "minority": source.columns.minority or "",
        "pairs": len(inputs.pairs),
        "reference_plans": ", ".join(source.proposals),
    }
