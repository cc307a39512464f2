"""Choosing among the layers of outlines in one file."""

from collections.abc import Sequence
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.support.text import listed, matches, suggestion


def named_layer(path: Path, names: Sequence[str], chosen: str | None) -> str:
    """Find the layer that the user chose among these or, with no choice, the only one."""
    if not names:
        raise InputError(f"{path} has no layer of polygons.", "Give a file of the units' outlines.")
    found = matches(chosen, names) if chosen else names
    if len(found) == 1:
        return found[0]
    layers = listed(list(map(quoted, names)), most=20)
    if chosen and not found:
        raise InputError(
            f"{path} has no layer of outlines called {quoted(chosen)}{suggestion(chosen, names)}",
            f"It has {layers}.",
        )
    raise InputError(
        f"{path} has several layers of outlines: {layers}.",
        "Name the units' layer with --layer. If the file is a plan, save its layer alone, as with "
        "`ogr2ogr plan.gpkg FILE LAYER`.",
    )
