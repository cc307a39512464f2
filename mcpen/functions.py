"""The library's functions, which start from a map's files and need no open database.

With no `Study` to keep their notes, they send them to the logger `mcpen` as warnings.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mcpen.model.sweep import Vary
from mcpen.services.damage import blaming_damage
from mcpen.store.records import Run
from mcpen.support.progress import LOG, Observer
from mcpen.support.text import printable


class _LoggingObserver(Observer):
    """An observer that logs warnings, and ignores progress."""

    def warn(self, text: str) -> None:
        _log([text])


def _log(notes: Iterable[str]) -> None:
    for note in notes:
        LOG.warning("%s", printable(note))


def solve(instance: str | Path | None = None, *, db: str | Path | None = None, **flags: Any) -> Run:
    """Run `mcpen solve`, without showing progress. Flags are spelled with underscores."""
    from mcpen.services.solve import solve_instance  # The solver is slow to import.

    with blaming_damage(db):
        result = solve_instance(instance, flags, db, _LoggingObserver())
    _log(result.warnings)
    result.raise_if_incomplete()
    return result.run


def sweep(
    instance: str | Path | None = None,
    *,
    vary: Vary,
    db: str | Path | None = None,
    run: int | str | None = None,
    **flags: Any,
) -> list[dict[str, Any]]:
    """Give the JSON of `mcpen sweep`: a dict for each point, which is kept as a run.

    `vary` is like `{"seats": range(100, 201, 5)}` or `["seats=100:200:5"]`.
    """
    from mcpen.services.sweep import SweepRequest, run_sweep

    with blaming_damage(db):
        result = run_sweep(SweepRequest(vary, instance, flags, db, run), _LoggingObserver())
    _log(result.notes)
    result.raise_if_incomplete()
    return list(result.as_json())


def check(
    instance: str | Path | None = None, *, db: str | Path | None = None, **flags: Any
) -> list[dict[str, Any]]:
    """Give the JSON of `mcpen check`: a dict for each `problem`, or else one of facts."""
    from mcpen.services.check import check_instance

    with blaming_damage(db):
        result = check_instance(instance, flags, db)
    _log(result.notes)
    return list(result.as_json())


def evaluate(
    plan: str | Path, instance: str | Path, *, db: str | Path | None = None, **flags: Any
) -> dict[str, Any]:
    """Score and check a plan on a map with no run, as the JSON of `mcpen evaluate --instance`.

    `plan` is a file, a column of the map or one of its plans. Breaches are listed, not raised.
    """
    from mcpen.services.evaluate import evaluate_on_instance

    with blaming_damage(db):
        result = evaluate_on_instance(Path(plan), instance, flags, Path(db) if db else None)
    _log(result.notes)
    return dict(result.as_json()[0])


def import_instance(
    source: str | Path,
    folder: str | Path,
    *,
    join: str | Path | None = None,
    simplify: float | None = None,
    force: bool = False,
    **flags: Any,
) -> None:
    """Write a graph or outlines as an instance's folder, as `mcpen import` does."""
    from mcpen.services import import_instance as service

    joined = Path(join) if join else None
    result = service.import_instance(
        source, Path(folder), flags, joined=joined, simplify=simplify, force=force
    )
    _log(result.notes)
