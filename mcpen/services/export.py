"""Writing stored plans to files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mcpen.errors import InputError, NoAnswerError
from mcpen.formats.export import plan_text
from mcpen.formats.output import FileExistsInputError, check_free, csv_text, write_file
from mcpen.model.plan_format import PlanFormat
from mcpen.services.common.lookup import SILENT, PlanLike, coverage_notes, find_plan
from mcpen.services.common.result import Result, Rows, released_first
from mcpen.services.pick import HOW_TO_PICK, NO_PICKS
from mcpen.store.database import Database
from mcpen.store.records import Pick, PlanKind, RunLike, StoredPlan
from mcpen.support.progress import Observer
from mcpen.support.text import fold

__all__ = [
    "ExportedFiles",
    "ExportedText",
    "FileExistsInputError",
    "export_picks",
    "export_plan",
    "export_text",
    "suggested_file_name",
]

_SUMMARY = "picks-summary"
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


@dataclass(frozen=True)
class ExportedText(Result):
    """What a plan's file would hold, for stdout or the clipboard."""

    text: str
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        return Rows(["text"], [{"text": self.text}])


@dataclass(frozen=True)
class ExportedFiles(Result):
    """The files that were written."""

    paths: list[Path]
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        return Rows(["path"], [{"path": str(path)} for path in self.paths])


def export_text(
    database: Database,
    plan: PlanLike,
    kind: str | None = None,
    *,
    run_id: RunLike | None = None,
    labels: bool = False,
    region: str | None = None,
    observer: Observer = SILENT,
) -> ExportedText:
    """Give a plan as the text of a file: by default, as CSV."""
    form = PlanFormat.of(kind)
    found = find_plan(database, plan, run_id, region, observer)
    return ExportedText(_text(database, found, form, labels), coverage_notes(found))


def export_plan(
    database: Database,
    plan: PlanLike,
    path: Path,
    kind: str | None = None,
    force: bool = False,
    *,
    run_id: RunLike | None = None,
    labels: bool = False,
    region: str | None = None,
    observer: Observer = SILENT,
) -> ExportedFiles:
    """Write a plan to a file: by default, of the kind that its name suggests."""
    form = PlanFormat.of(kind, path)
    found = find_plan(database, plan, run_id, region, observer)
    write_file(path, _text(database, found, form, labels).encode(form.encoding), force)
    # The regions of a reference plan bear the name of the whole.
    part = f" ({found.region})" if found.kind == PlanKind.REFERENCE and found.region else ""
    written = f"Wrote {found}{part} of run {found.run_id} to {path}."
    return ExportedFiles([path], [written, *coverage_notes(found)])


def export_picks(
    database: Database,
    folder: Path,
    kind: str | None = None,
    force: bool = False,
    *,
    labels: bool = False,
) -> ExportedFiles:
    """Write every pick and a summary of their criteria; or nothing, if a file is in the way."""
    form = PlanFormat.of(kind)
    if not (files := _pick_files(database, folder, form)):
        raise NoAnswerError(NO_PICKS, HOW_TO_PICK)
    contents = {
        path: _text(database, pick.plan, form, labels).encode(form.encoding)
        for path, pick in files.items()
    }
    rows = [pick.as_row() | {"file": path.name} for path, pick in files.items()]
    columns = released_first(rows[0])
    summary = csv_text(columns, ([row[column] for column in columns] for row in rows))
    contents[folder / f"{_SUMMARY}.csv"] = summary.encode(PlanFormat.CSV.encoding)
    for path in contents:
        check_free(path, force)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {folder}: {error.strerror}.", "Name another."
        ) from error
    for path, content in contents.items():
        write_file(path, content, force)
    return ExportedFiles(list(contents), [f"Wrote {path}" for path in contents])


def suggested_file_name(plan: StoredPlan) -> str:
    """Suggest a name for a plan's CSV file."""
    return _file_stem(plan.name or f"plan_{plan.plan_id}") + PlanFormat.CSV.suffix


def _text(database: Database, plan: StoredPlan, form: PlanFormat, labels: bool) -> str:
    """Write a plan, with its labels or else its numbers in the column `district`."""
    run = database.run(plan.run_id)
    outlines = database.outlines(run) if form is PlanFormat.GEOJSON else {}
    districts = database.load_labelled(plan) if labels else database.load_plan(plan)
    return plan_text(districts, database.instance(run), outlines, form)


def _file_stem(name: str) -> str:
    return re.sub(r"[^\w-]+", "_", name).strip("_-") or "pick"


def _pick_files(database: Database, folder: Path, form: PlanFormat) -> dict[Path, Pick]:
    """Name a file for each pick, safely and distinctly on any file system."""
    files, taken = {}, {_SUMMARY}
    for pick in database.picks():
        stem = _file_stem(pick.name)
        while fold(stem) in taken or _RESERVED_ON_WINDOWS.fullmatch(stem):
            stem += f"-{pick.plan.plan_id}"
        taken.add(fold(stem))
        files[folder / (stem + form.suffix)] = pick
    return files
