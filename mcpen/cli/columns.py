"""The flags that say how to read an instance. Name their parameters as in instance.toml."""

from pathlib import Path
from typing import Annotated, Any

import typer

from mcpen.cli.options import flag


def _column(name: str, text: str) -> Any:
    return flag(name, "COL", text)


InstanceArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="INSTANCE",
        help=(
            "A folder with units.csv and adjacency.csv, a GerryChain .json graph, or outlines "
            "(.shp, .zip, .gpkg, .geojson). [default: chile-2017]"
        ),
    ),
]
IdColumnFlag = Annotated[str | None, _column("--id-column", "The column of unit ids.")]
PopulationFlag = Annotated[str | None, _column("--population", "The column of people.")]
XFlag = Annotated[str | None, _column("--x", "The column of centroids' x in metres, or longitude.")]
YFlag = Annotated[str | None, _column("--y", "The column of centroids' y in metres, or latitude.")]
RegionColumnFlag = Annotated[
    str | None, _column("--region-column", "The column whose borders no district may cross.")
]
NoRegionsFlag = Annotated[
    bool | None, typer.Option("--no-regions", help="Let districts cross regions.")
]
SplitColumnFlag = Annotated[
    str | None,
    _column("--split-column", "The column that `splits` counts. [default: province or county]"),
]
MinorityFlag = Annotated[
    str | None,
    typer.Option(
        "--minority",
        metavar="COL/COL",
        help="For `minority`: the group's column, then that of the people it is counted among.",
    ),
]
LinkIslandsFlag = Annotated[
    bool | None,
    typer.Option("--link-islands", help="Join the pieces of each region by the shortest links."),
]
PairsFlag = Annotated[
    Path | None,
    typer.Option(
        "--pairs", metavar="FILE", help="Rows of a,b,rule: units to keep apart or together."
    ),
]
