"""Finding the votes to count on a run's map: those stored with it, or those of a file."""

from dataclasses import asdict, replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.geo.archives import ARCHIVE_SUFFIXES
from mcpen.formats.geo.map_files import MAP_SUFFIXES
from mcpen.formats.sources.instance import Columns, locate_instance, read_draft
from mcpen.formats.votes import folder_votes, read_votes
from mcpen.model.votes import Votes, VoteSource, find_lists
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.support.text import listed

_GIVE_VOTES = (
    "Give mcpen a file with --votes: a column `id`, then one for each list. "
    "If the votes are columns of the map, name them with --lists."
)


def find_votes(database: Database, run: Run, source: VoteSource, notes: list[str]) -> Votes:
    """Find the votes for a run. Lists that it did not store are read from its instance again."""
    if source.file:
        notes.append(f"The votes are those of {source.file}.")
        return _read(database, run, source.file, source, notes)
    stored = database.votes(run)
    if not source.lists:
        if stored:
            return stored
        raise _no_votes(database, run)
    try:
        if stored:
            return stored.only(find_lists(source.lists, stored.lists, f"run {run.run_id}'s votes"))
    except InputError:
        if not _instance_path(run):
            raise
    if not (path := _instance_path(run)):
        raise InputError(
            f"Run {run.run_id} has no votes, and {run.source} is not here.", _GIVE_VOTES
        )
    notes.append(f"The votes are those that {path} has now.")
    return _read(database, run, path, source, notes)


def _read(database: Database, run: Run, path: Path, source: VoteSource, notes: list[str]) -> Votes:
    """Read the votes of a table, of a folder, or in a map's columns."""
    instance, settings = database.numbered_instance(run), run.solve_settings
    encoding = source.encoding or settings.encoding
    if not (path.is_dir() or path.suffix.lower() in (*MAP_SUFFIXES, *ARCHIVE_SUFFIXES)):
        return read_votes(path, instance, notes, source.lists, encoding)
    if votes := folder_votes(path, instance, notes, source.lists, encoding):
        return votes
    if source.lists:
        is_instance = path == _instance_path(run)
        columns = Columns.from_settings(asdict(settings)) if is_instance else Columns()
        columns = replace(columns, lists=source.lists, encoding=encoding)
        with Diagnostics(encoding) as diagnostics:
            votes = read_draft(path, columns, diagnostics).votes(notes)
    if not votes:
        raise InputError(f"Which columns of {path} are lists?", "Name them with --lists A,B.")
    if missing := instance.by_id.keys() - votes.counts.keys():
        raise InputError(
            f"{path} lacks units of run {run.run_id}: {listed(sorted(missing), 5)}.", _GIVE_VOTES
        )
    return Votes(votes.lists, {unit: votes.counts[unit] for unit in instance.by_id})


def _no_votes(database: Database, run: Run) -> InputError:
    """Make the error for a run without votes, with the fault of its votes.csv if that remains."""
    cause = f"Run {run.run_id} has no votes, as {run.instance} had no sound votes.csv."
    try:
        if path := _instance_path(run):
            folder_votes(path, database.instance(run), [], encoding=run.solve_settings.encoding)
    except InputError as error:
        return InputError(f"{cause} {error.cause}", f"{error.advice}\nOr give a file with --votes.")
    return InputError(cause, _GIVE_VOTES)


def _instance_path(run: Run) -> Path | None:
    try:
        return locate_instance(run.source)
    except InputError:
        return None
