"""The command `mcpen import`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from mcpen.cli.options import DatabaseFlag, ForceFlag, flag
from mcpen.cli.printing import print_notes
from mcpen.cli.settings import with_settings
from mcpen.model.setting_spec import SettingGroup
from mcpen.model.settings import settings_in


@with_settings(settings_in(SettingGroup.READING))
def import_(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="A GerryChain .json graph, or outlines (.shp, .zip, .gpkg, .geojson).",
        ),
    ],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FOLDER", help="The folder to write.")
    ],
    join: Annotated[
        Path | None,
        typer.Option(
            "--join", metavar="FILE", help="A table of populations or other columns, by unit id."
        ),
    ] = None,
    *,
    simplify: Annotated[
        float | None,
        flag("--simplify", "METRES", "Thin the outlines, by up to so far. Borders stay shared."),
    ] = None,
    force: ForceFlag = False,
    db: DatabaseFlag = None,
    **flags: Any,
) -> None:
    """Turn a graph or outlines into a folder that you can edit.

    It opens no database.

    Example: mcpen import parishes.shp --join census.csv --population Residents -o arbora
    """
    from mcpen.services.import_instance import import_instance

    print_notes(
        import_instance(source, output, flags, joined=join, simplify=simplify, force=force, db=db)
    )
