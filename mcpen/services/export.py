"""Writing stored plans to files."""

import re
from pathlib import Path

from mcpen.errors import InputError, NoAnswerError
from mcpen.formats.export import PlanFormat, plan_text
from mcpen.formats.output import check_free, csv_text, write_file
from mcpen.store.database import Database
from mcpen.store.records import Pick, StoredPlan
from mcpen.support.text import fold

_SUMMARY = "picks-summary"
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def export_text(database: Database, plan: StoredPlan, form: PlanFormat) -> str:
    run = database.run(plan.run_id)
    outlines = database.outlines(run) if form is PlanFormat.GEOJSON else {}
    return plan_text(database.layout(plan), database.instance(run), outlines, form)


def export_plan(
    database: Database, plan: StoredPlan, path: Path, form: PlanFormat, force: bool
) -> None:
    write_file(path, export_text(database, plan, form).encode(form.encoding), force)


def file_stem(name: str) -> str:
    return re.sub(r"[^\w-]+", "_", name).strip("_-") or "pick"


def _pick_files(database: Database, folder: Path, form: PlanFormat) -> dict[Path, Pick]:
    """A file for each pick, with a name that is safe and distinct on any file system."""
    files, taken = {}, {_SUMMARY}
    for one in database.picks():
        stem = file_stem(one.name)
        while fold(stem) in taken or _RESERVED_ON_WINDOWS.fullmatch(stem):
            stem += f"-{one.plan.plan_id}"
        taken.add(fold(stem))
        files[folder / (stem + form.suffix)] = one
    return files


def export_picks(database: Database, folder: Path, form: PlanFormat, force: bool) -> list[Path]:
    """Write every pick and a summary of their criteria; or nothing, if a file is in the way."""
    if not (files := _pick_files(database, folder, form)):
        raise NoAnswerError(
            "There are no picks yet.", "Star a plan with `mcpen pick PLAN --name NAME`."
        )
    contents = {
        path: export_text(database, one.plan, form).encode(form.encoding)
        for path, one in files.items()
    }
    rows = [one.as_row() | {"file": path.name} for path, one in files.items()]
    summary = csv_text(list(rows[0]), (list(row.values()) for row in rows))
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
    return list(contents)
