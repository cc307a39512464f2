"""`mcpen import`"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from mcpen.cli import columns
from mcpen.cli.options import DatabaseFlag, ForceFlag
from mcpen.cli.printing import db_flag, note
from mcpen.support.text import counted


def import_(
    context: typer.Context,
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
    id_column: columns.IdColumnFlag = None,
    population: columns.PopulationFlag = None,
    x: columns.XFlag = None,
    y: columns.YFlag = None,
    region_column: columns.RegionColumnFlag = None,
    no_regions: columns.NoRegionsFlag = None,
    split_column: columns.SplitColumnFlag = None,
    minority: columns.MinorityFlag = None,
    link_islands: columns.LinkIslandsFlag = None,
    force: ForceFlag = False,
    db: DatabaseFlag = None,
) -> None:
    """Turn a graph or outlines into a folder that you can edit.

    It opens no database.

    Example: mcpen import parishes.shp --join census.csv --population Residents -o arbora
    """
    from mcpen.formats.sources.instance import Columns
    from mcpen.model.settings import Settings
    from mcpen.services.import_instance import import_instance

    # Refuses the two flags together, as solve does.
    Settings.merged({}, {"region_column": region_column, "no_regions": no_regions})
    imported = import_instance(source, output, Columns.from_settings(context.params), join, force)
    for line in [*imported.notes, *(ln for b in imported.breaks for ln in str(b).split("\n"))]:
        note(line)
    instance, folder = imported.instance, shlex.quote(str(output))
    note(
        f"Wrote {counted(len(instance.units), 'unit')} and "
        f"{counted(len(instance.borders), 'border')} to {output}."
    )
    links = " --link-islands" if imported.breaks else ""
    note(f"Next: mcpen solve {folder} --districts N{links}{db_flag(db)}")
