"""Disconnected regions: reporting them, and adding the links that connect them."""

import math
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from mcpen.formats.diagnostics import FileError
from mcpen.formats.geo.geography import Gap
from mcpen.formats.output import csv_text
from mcpen.model.instance import ONLY_REGION, Instance, Unit
from mcpen.support.text import counted, listed

_MAX_SHOWN = 20
_MAX_GAPS = 5
_MAX_DISTANCES = 1 << 21
"""How many distances to hold at once."""


def with_links(instance: Instance, notes: list[str]) -> Instance:
    """Join the pieces of each region by the shortest links."""
    found = [
        (stray, anchor)
        for pieces in _disconnected_regions(instance).values()
        for _, stray, anchor in _links(instance, pieces)
    ]
    if not found:
        return instance
    named = listed([f"{stray} to {anchor}" for stray, anchor in found], most=_MAX_SHOWN)
    notes.append(f"Added {counted(len(found), 'link')}: {named}.")
    if not instance.has_centroids:
        notes.append("With no coordinates, these links are arbitrary. Add true ones if you can.")
    links = {(min(a.id, b.id), max(a.id, b.id)) for a, b in found}
    borders = tuple(sorted({*instance.borders, *links}))
    return replace(instance, borders=borders, links=instance.links | links)


def gap_notes(gaps: Sequence[Gap], units: Sequence[Unit], path: Path) -> list[str]:
    """Name the gaps between outlines that were taken for borders, and those that were not."""

    def named(chosen: list[Gap]) -> str:
        ends = [(units[gap.pair[0]], units[gap.pair[1]], gap) for gap in chosen]
        sizes = [f"{a} and {b}, {g.width:,.0f} m apart for {g.length:,.0f} m" for a, b, g in ends]
        more = f"; and {len(sizes) - _MAX_GAPS:,} more" if len(sizes) > _MAX_GAPS else ""
        return "; ".join(sizes[:_MAX_GAPS]) + more

    notes, source = [], shlex.quote(str(path))
    if closed := [gap for gap in gaps if gap.is_enclosed]:
        notes.append(
            f"Closed {counted(len(closed), 'thin gap')} between outlines, so these are neighbours: "
            f"{named(closed)}."
        )
    if left := [gap for gap in gaps if not gap.is_enclosed]:
        rows = [f"{units[gap.pair[0]].id},{units[gap.pair[1]].id}" for gap in left[:_MAX_GAPS]]
        notes.append(
            f"Left {counted(len(left), 'thin gap')} that may be water, so these are not "
            f"neighbours: {named(left)}. To join them, run `mcpen import {source} -o FOLDER`, and "
            f"add to its adjacency.csv: {' '.join(rows)}"
        )
    return notes


def breaks(instance: Instance, path: Path, *, editable: bool) -> Iterator[FileError]:
    """Yield a fault for each disconnected region, with the links that would connect it.

    `path` is the file that holds the borders. It is `editable` if it is a table of them.
    """
    source = shlex.quote(str(path))
    remedy = f"add these borders to {path}"
    if not editable:
        remedy = f"run `mcpen import {source} -o FOLDER` and add these borders to its adjacency.csv"
    has_coordinates = any(unit.point != instance.units[0].point for unit in instance.units)
    for region, pieces in _disconnected_regions(instance).items():
        subject = "the map" if region == ONLY_REGION else f"region {region}"
        cause = f"{path}: {subject} is in {len(pieces):,} pieces, and districts must be connected."
        if not has_coordinates:
            strays = [f"  {instance.name_units(piece)}" for piece in pieces[1 : _MAX_SHOWN + 1]]
            lines = ["Add a border for each stray piece, or use --link-islands:", *strays]
            yield FileError(cause, "\n".join(lines), path)
            continue
        links = list(islice(_links(instance, pieces), _MAX_SHOWN))
        lines = ["The stray pieces, and their nearest neighbours:"]
        lines += [_describe(instance, *link) for link in links]
        if len(pieces) - 1 > len(links):
            lines.append(f"  and {counted(len(pieces) - 1 - len(links), 'more piece')}")
        lines.append(f"Use --link-islands to join them, or {remedy}:")
        lines.append(csv_text(None, [(a.id, b.id) for _, a, b in links]).rstrip())
        yield FileError(cause, "\n".join(lines), path)


def _describe(instance: Instance, piece: list[str], stray: Unit, anchor: Unit) -> str:
    others = [str(instance.by_id[unit_id]) for unit_id in piece if unit_id != stray.id]
    company = f", with {listed(others, most=3)}," if others else ""
    metres = math.dist(stray.point, anchor.point)
    return f"  {stray}{company} is {metres / 1000:,.1f} km from {anchor}"


def _disconnected_regions(instance: Instance) -> dict[str, list[list[str]]]:
    pieces = {
        region: instance.pieces({unit.id for unit in units})
        for region, units in instance.regions.items()
    }
    return {region: parts for region, parts in pieces.items() if len(parts) > 1}


def _links(instance: Instance, pieces: list[list[str]]) -> Iterator[tuple[list[str], Unit, Unit]]:
    """Yield each stray piece and the two ends of its link, by Prim's algorithm from the main piece.

    Distances are between centroids, and ties fall by id, so the links never vary.
    """
    import numpy as np  # Slow to import, and most maps are in one piece.

    piece_of = {unit_id: piece for piece in pieces for unit_id in piece}
    units = [instance.by_id[unit_id] for unit_id in sorted(piece_of)]
    index = {unit.id: at for at, unit in enumerate(units)}
    xs, ys = np.array([unit.point for unit in units]).T
    outside = np.arange(len(units))
    shortest, anchors = np.full(len(units), np.inf), np.zeros(len(units), int)
    piece = pieces[0]
    for _ in pieces[1:]:
        joined = np.array([index[unit_id] for unit_id in piece])
        outside = outside[~np.isin(outside, joined)]
        step = max(_MAX_DISTANCES // len(outside), 1)
        for block in np.split(joined, range(step, len(joined), step)):
            squares = (xs[outside, None] - xs[block]) ** 2 + (ys[outside, None] - ys[block]) ** 2
            closer = squares.min(axis=1) < shortest[outside]
            shortest[outside[closer]] = squares[closer].min(axis=1)
            anchors[outside[closer]] = block[squares[closer].argmin(axis=1)]
        nearest = outside[shortest[outside].argmin()]
        piece = piece_of[units[nearest].id]
        yield piece, units[nearest], units[anchors[nearest]]
