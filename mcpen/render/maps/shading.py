"""Shading a map: sorting its units into a few classes, each with a colour and a pattern."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from string import ascii_lowercase
from typing import NamedTuple

from mcpen.analysis.details import DistrictDetails
from mcpen.model.plan import Plan
from mcpen.render.maps.colours import PALETTE
from mcpen.render.maps.styles import ShadeHue

_GAPS, _SINGLE_MEMBER_GAPS = (0.1, 0.5), (0.01, 0.05)
"""The gaps, in seats, from which a district is shaded pale, and dark."""
_LIST_PATTERNS = "░▓#=:%&~" + ascii_lowercase
_SETTLED_FROM = {"≥90%": 0.9, "≥75%": 0.75, "≥50%": 0.5, "<50%": 0.0}


class Shade(NamedTuple):
    """One class of units."""

    meaning: str
    hue: int
    pattern: str
    """The character that fills it where there is no colour."""


class Shading(NamedTuple):
    """The shades of a map's units, with what the legend says of them."""

    title: str
    shades: Sequence[Shade]
    of_unit: Mapping[str, int]
    """Positions in `shades`."""


def by_gap(plan: Plan, districts: Sequence[DistrictDetails]) -> Shading:
    """Shade districts by their gap, counted in seats. The scale is the same for like plans."""
    is_single_member = all(district.seats == 1 for district in districts)
    near, far = _SINGLE_MEMBER_GAPS if is_single_member else _GAPS
    shades = [
        Shade(f"≤-{far}", ShadeHue.BLUE, "="),
        Shade(f"≤-{near}", ShadeHue.PALE_BLUE, "-"),
        Shade("~0", ShadeHue.NEUTRAL, " "),
        Shade(f"≥+{near}", ShadeHue.PALE_RED, "+"),
        Shade(f"≥+{far}", ShadeHue.RED, "#"),
    ]
    classes = {}
    for district in districts:
        gap = district.seats * district.signed_deviation / 100
        classes[district.label] = 2 + (gap >= near) + (gap >= far) - (gap <= -near) - (gap <= -far)
    return Shading("Gap in seats", shades, _spread(plan, classes))


def by_leading_list(plan: Plan, leaders: Mapping[str, str | None], lists: Sequence[str]) -> Shading:
    """Shade districts by the list with the most votes. `lists` has the largest first."""
    leading = [name for name in lists if name in leaders.values()]
    # A list keeps the colour of its rank, whichever others lead somewhere in this plan.
    hues = {name: at for at, name in enumerate(lists[: len(PALETTE)]) if name in leading}
    spare = cycle(
        [hue for hue in range(len(PALETTE)) if hue not in hues.values()] or [ShadeHue.RED]
    )
    shades = [
        Shade(name, hues[name] if name in hues else next(spare), pattern)
        for name, pattern in zip(lists, cycle(_LIST_PATTERNS))
        if name in leading
    ]
    if None in leaders.values():
        shades.append(Shade("none", ShadeHue.NEUTRAL, " "))
    classes = {label: [*leading, None].index(name) for label, name in leaders.items()}
    return Shading("Leading list", shades, _spread(plan, classes))


def by_change(plan: Plan, today: Plan) -> Shading:
    """Shade the units whose district has another label than today."""
    before, todays = today.assignment, set(today.labels)
    classes = {
        unit: 0 if before.get(unit) == label else 1 if label in todays else 2
        for unit, label in plan.assignment.items()
    }
    shades = [
        Shade("stays", ShadeHue.NEUTRAL, " "),
        Shade("moves", ShadeHue.RED, "▒"),
        Shade("to a new district", ShadeHue.BLUE, "#"),
    ]
    return Shading("From today", shades if 2 in classes.values() else shades[:2], classes)


def by_settledness(settledness: Mapping[str, float]) -> Shading:
    """Shade units by how settled they are, from 0 to 1. The real choices are the darkest."""
    hues = ShadeHue.NEUTRAL, ShadeHue.YELLOW, ShadeHue.PALE_RED, ShadeHue.RED
    shades = [Shade("100%", ShadeHue.PALE_BLUE, " "), *map(Shade, _SETTLED_FROM, hues, ".:░▓")]
    limits = [1.0, *_SETTLED_FROM.values()]
    classes = {unit: sum(value < x for x in limits) for unit, value in settledness.items()}
    return Shading("Settled", shades, classes)


def _spread(plan: Plan, classes: Mapping[str, int]) -> dict[str, int]:
    return {unit: classes[label] for label, units, _ in plan.districts for unit in units}
