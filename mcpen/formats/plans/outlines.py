"""Plans as the outlines of their districts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.plans.blocks import note_splits
from mcpen.model.instance import Instance
from mcpen.support.text import counted

if TYPE_CHECKING:
    from mcpen.formats.geo.layers import Layer

_SLIVER = 0.02
"""The fraction of a unit that another district may cover because two maps differ a little."""


def lay_over(
    layer: Layer,
    labels: list[str],
    instance: Instance,
    outlines: Mapping[str, str],
    diagnostics: Diagnostics,
) -> dict[str, str]:
    """Give each unit the district that covers most of it. `labels` has one for each feature."""
    from mcpen.formats.geo.overlay import covers

    path, assignment, split = layer.table.path, {}, {}
    for unit, cover in covers(layer, labels, outlines).items():
        parts = {label: fraction for label, fraction in cover.items() if label and fraction > 0}
        if sum(parts.values()) > _SLIVER:
            assignment[unit] = max(sorted(parts), key=parts.__getitem__)
            if parts[assignment[unit]] < (1 - _SLIVER) * sum(parts.values()):
                split[unit] = parts
    if not assignment:
        raise InputError(
            f"No outline in {path} covers any unit of {instance.name}.",
            "Check that it is a plan of this map, and that its coordinate system is right.",
        )
    diagnostics.note(
        f"{path} was read as districts' outlines: each unit went to the one that covers most of it."
    )
    note_splits(path, split, "area", instance, diagnostics)
    if outside := instance.by_id.keys() - assignment.keys():
        units = f"{counted(len(outside), 'unit')}: {instance.name_units(outside)}"
        diagnostics.note(f"{path}: no district's outline covers {units}.")
    if lost := sorted(set(labels) - set(assignment.values()) - {""}):
        districts = f"{counted(len(lost), 'district')}, such as {lost[0]}"
        diagnostics.note(f"{path}: left out {districts}, with the most of no unit.")
    return assignment
