"""Reading and checking all that a run needs, before anything slow or lasting is done."""

import os
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from mcpen.errors import DatabaseError, InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.sources.instance import Source, locate_instance
from mcpen.model.criteria import CUT_EDGES, PAPER_CRITERIA, check_measurable, measurable
from mcpen.model.instance import Instance, find_region
from mcpen.model.kept_checks import check_bounds, check_room, conflicts, oversize_notes
from mcpen.model.outcome import SolveInput
from mcpen.model.pairs import contradictions
from mcpen.model.reference import CURRENT, MADE_BY_RUNS, SEATS_ONLY, assess, seats_only
from mcpen.model.rules import Allocation, Rules, check_allocation, check_rules
from mcpen.model.scoring import Scores
from mcpen.model.settings import Settings
from mcpen.model.votes import Votes
from mcpen.query.language.require import required_bounds
from mcpen.services.common.database import database_path
from mcpen.services.common.naming import run_name
from mcpen.services.solve.keeping import with_kept
from mcpen.services.solve.named_inputs import NamedInputs, instance_defaults
from mcpen.services.solve.reading import read_source
from mcpen.store.database import Database
from mcpen.store.records import UNLABELLED, RunLabel
from mcpen.support.memory import gc_paused
from mcpen.support.text import listed

_MAX_CAUSES = 5


@dataclass(frozen=True)
class PreparedRun:
    """A run whose input has been read and found sound."""

    source: str
    """The INSTANCE, as it was given."""
    db: str | Path | None
    """Where its plan names were looked up, and where it is to be stored."""
    settings: Settings
    input: SolveInput
    votes: Votes | None
    """Stored with the run. They are no part of `input`, so the search cannot see them."""
    notes: Sequence[str]
    """What was guessed or mended while reading."""
    reading_seconds: float
    label: RunLabel = UNLABELLED


@gc_paused()
def prepare_run(
    instance: str | Path | None, flags: Mapping[str, Any], db: str | Path | None
) -> PreparedRun:
    """Read and check a run's input: the quick half of `solve_instance`. It writes nothing.

    Beside the settings, `flags` may hold `name`, and `no_defaults` to ignore instance.toml.
    """
    started, path, flags = time.monotonic(), locate_instance(instance), dict(flags)
    name = None if (typed := flags.pop("name", None)) is None else run_name(typed)
    check_names_are_free([name] if name else [], db)
    defaults = {} if flags.pop("no_defaults", False) else instance_defaults(path)
    settings = Settings.merged(defaults, flags)
    _ = settings.rules, settings.goals  # Refuses these before a large file is read.
    source = read_source(path, settings, db)
    return prepare_from_source(instance, source, settings, db, RunLabel(name), started)


@gc_paused()
def prepare_from_source(
    instance: str | Path | None,
    source: Source,
    settings: Settings,
    db: str | Path | None,
    label: RunLabel,
    started: float,
) -> PreparedRun:
    """Check the settings against a map whose reading began at `started`. It adds to its notes."""
    path = locate_instance(instance)
    settings, solve_input = build_input(NamedInputs(source, settings, path, db))
    return PreparedRun(
        source=path.name if instance is None else str(instance),
        db=db,
        settings=settings,
        input=solve_input,
        votes=_read_votes(source, settings, names_lists=not label.varied),
        notes=source.notes,
        reading_seconds=time.monotonic() - started,
        label=label,
    )


def check_names_are_free(names: Sequence[str], db: str | Path | None) -> None:
    """Refuse a name that one of the database's runs has, if there is a database yet."""
    if names and os.path.isfile(path := database_path(Path(db) if db else None)):  # noqa: PTH113
        with suppress(DatabaseError), Database(path, if_older="copy") as database:
            for name in names:  # Any fault of the file is reported when the run starts.
                database.check_name_is_free(name)


def default_settings(instance: str | Path | None) -> Settings:
    """Give the settings that a run of this instance has if no flag is given."""
    return Settings.merged(instance_defaults(locate_instance(instance)), {})


def build_input(inputs: NamedInputs) -> tuple[Settings, SolveInput]:
    """Check the settings against the map. Give them with all guesses filled in, and the input."""
    source, rules = inputs.source, inputs.settings.rules
    for name, meaning in MADE_BY_RUNS.items():
        if name in source.proposals:
            raise InputError(
                f"The name {name} is taken by {meaning}.",
                f"Rename {name}-plan.csv in {inputs.folder}.",
            )
    check_rules(source.instance, rules)
    settings = _filled_in(_with_measurable_defaults(inputs.settings_to_store, source), source)
    instance, fixed = instance_to_solve(inputs, rules), _fixed_allocation(inputs)
    check_measurable(settings.goals, measurable(instance), instance.name)
    if instance.keeps_anything:
        check_room(instance, rules, fixed)
    if instance.pairs:
        from mcpen.solver.phase1.colouring import check_room_for_pairs  # It loads HiGHS.

        check_room_for_pairs(instance, rules, fixed)

    proposals, current = dict(source.proposals), source.proposals.get(CURRENT)
    if current and (reseated := seats_only(instance, rules, current)):
        proposals[SEATS_ONLY] = reseated

    def regional_scores(name: str) -> dict[str, Scores]:
        reference = assess(instance, rules, proposals[name], {})
        return {region: part.scores for region, part in reference.regional.items()}

    references = {name: partial(regional_scores, name) for name in proposals}
    bounds = required_bounds(settings.require, instance, references) if settings.require else {}
    if instance.keeps_anything:
        drawn = {name: own for name, own in bounds.items() if settings.only in (None, name)}
        source.notes.extend(check_bounds(instance, rules, fixed, drawn))
        source.notes.extend(oversize_notes(instance, rules))
    anchor = inputs.allocation_of(current) if current else None
    return settings, SolveInput(instance, anchor, fixed, bounds, proposals)


def _with_measurable_defaults(settings: Settings, source: Source) -> Settings:
    """Put cut_edges in place of D and T among the default criteria, if there are no coordinates."""
    if source.instance.has_centroids or settings.goals != PAPER_CRITERIA:
        return settings
    goals = [*(goal for goal in PAPER_CRITERIA if goal in measurable(source.instance)), CUT_EDGES]
    source.notes.append(f"The criteria are {listed([goal.name for goal in goals])}.")
    return replace(settings, criteria=",".join(goal.column for goal in goals))


def _filled_in(settings: Settings, source: Source) -> Settings:
    """Write in what was guessed, and spell names as the data does."""
    columns = source.columns
    return replace(
        settings,
        **asdict(settings.rules),
        id_column=columns.id,
        population=columns.population,
        x=columns.x,
        y=columns.y,
        region_column=columns.region,
        no_regions=columns.no_regions,
        split_column=columns.split,
        minority=columns.minority,
        criteria=",".join(goal.column for goal in settings.goals),
        only=settings.only and find_region(settings.only, source.instance.regions),
    )


def instance_to_solve(inputs: NamedInputs, rules: Rules) -> Instance:
    """Add to the map its pairs, what is to be kept, and the plan that `moved` counts from."""
    instance = inputs.source.instance
    if baseline := inputs.baseline:
        units = tuple(replace(unit, baseline=baseline.get(unit.id)) for unit in instance.units)
        instance = replace(instance, units=units)
    if inputs.pairs:
        instance = replace(instance, pairs=inputs.pairs)
        if found := contradictions(instance):
            causes = (f"{inputs.settings.pairs}: {error.cause}" for error in found)
            raise InputError("\n".join(causes), found[0].advice)
    instance = with_kept(instance, inputs.source, inputs.settings, rules)
    if found := conflicts(instance, rules):
        raise _as_one(found)
    return instance


def _as_one(errors: Sequence[InputError]) -> InputError:
    causes = [error.cause for error in errors[:_MAX_CAUSES]]
    if len(errors) > _MAX_CAUSES:
        causes.append(f"And {len(errors) - _MAX_CAUSES:,} more; `mcpen check` lists them all.")
    return InputError("\n".join(causes), errors[0].advice)


def _fixed_allocation(inputs: NamedInputs) -> Allocation | None:
    if (allocation := inputs.allocation) is None:
        return None
    check_allocation(inputs.source.instance, inputs.settings.rules, allocation)
    # Phase I spends its budget in this order, which must not depend on where it was read from.
    return {region: allocation[region] for region in inputs.source.instance.regions}


def _read_votes(source: Source, settings: Settings, names_lists: bool) -> Votes | None:
    """Read the instance's votes. A fault in them is only noted, unless `--lists` asks for them."""
    try:
        votes = source.votes(source.notes)
    except InputError as error:
        if settings.lists:
            raise
        source.notes.append(f"{error.cause} The run goes on without votes; see `mcpen check`.")
        return None
    # The reader names the lists itself where it left a column out.
    are_named = settings.lists or any("the lists are" in note for note in source.notes)
    if votes and names_lists and not are_named:
        names = listed([quoted(name) for name in votes.lists], most=20)
        source.notes.append(f"In the votes, the lists are {names}. To choose others, give --lists.")
    return votes
