"""Refusing a map that no legal plan can cover, with the borders that would mend it."""

import math
from pathlib import Path

from mcpen.errors import InputError
from mcpen.model.instance import Instance, Unit
from mcpen.text import counted, listed

_MOST_SHOWN = 20


def check_regions_connected(instance: Instance, adjacency_path: Path) -> None:
    pieces = {
        region: instance.pieces({unit.id for unit in units})
        for region, units in instance.regions.items()
    }
    broken = {region: parts for region, parts in pieces.items() if len(parts) > 1}
    if not broken:
        return
    strays = [instance.by_id[i] for parts in broken.values() for part in parts[1:] for i in part]
    links = [_link(instance, unit, broken[unit.region][0]) for unit in strays[:_MOST_SHOWN]]
    if len(strays) > _MOST_SHOWN:
        links.append(f"  and {counted(len(strays) - _MOST_SHOWN, 'more unit')}")
    faults = [f"region {region} is in {len(parts):,} pieces" for region, parts in broken.items()]
    advice = "Add a border for each stray piece. These rows join the nearest unit of the main one:"
    raise InputError(f"{adjacency_path}: {listed(faults)}.", "\n".join([advice, *links]))


def _link(instance: Instance, stray: Unit, main_piece: list[str]) -> str:
    nearest = min(
        (instance.by_id[unit_id] for unit_id in main_piece),
        key=lambda unit: math.hypot(unit.x - stray.x, unit.y - stray.y),
    )
    return f"  {stray.id},{nearest.id}    {stray} to {nearest}"
