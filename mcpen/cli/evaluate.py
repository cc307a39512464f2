"""The command `mcpen evaluate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, RunFlag
from mcpen.cli.printing import note, print_result
from mcpen.cli.settings import with_settings
from mcpen.model.setting_spec import SettingGroup
from mcpen.model.settings import SETTINGS, settings_in

_RULES = (
    "districts",
    "seats",
    "min_seats",
    "max_seats",
    "pairs",
    "keep_district",
    "keep_whole",
    "reference",
)
_READING = [spec for spec in settings_in(SettingGroup.READING) if spec.key != "lists"]


@with_settings([*(SETTINGS[key] for key in _RULES), *_READING])
def evaluate(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="Rows of id,district[,seats], districts' outlines, or Districtr's JSON.",
        ),
    ],
    save: Annotated[
        str | None, typer.Option("--save", metavar="NAME", help="Keep it as a reference plan.")
    ] = None,
    instance: Annotated[
        str | None,
        typer.Option("--instance", metavar="INSTANCE", help="Score it on this map, with no run."),
    ] = None,
    *,
    run: RunFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
    **flags: Any,
) -> None:
    """Score and check a plan drawn elsewhere.

    It is held to the run's map and rules, and set against the stored plans. A plan that breaks a
    rule exits 1, and is saved all the same. The flags for rules and columns go with --instance,
    where FILE may also be a column of the map.

    Example: mcpen evaluate plan.csv --save proposal
    """
    from mcpen.render.evaluation import evaluation_blocks
    from mcpen.services.evaluate import evaluate_file

    result = evaluate_file(file, instance, flags, db, run_id=run, save=save)
    print_result(
        result, form, lambda: evaluation_blocks(file, result.evaluation), notes_in_table=True
    )
    if result.saved_note:
        note(result.saved_note)
    result.raise_if_illegal()
