"""A plan of nine 1 km squares, whose criteria are worked out by hand.

units     districts   provinces   baseline
a b c     1 1 1       W M E       X X X
d e f     2 2 1       W M E       X X Y
g h i     3 3 3       W . .       Y Z .
"""

import math
from dataclasses import replace

from mcpen.model.instance import Instance, Unit
from mcpen.model.plan import District, Plan

# Each unit's people, then the minority's members among its voters.
_COUNTS = {
    "a": (100, 50, 50),
    "b": (200, 20, 100),
    "c": (150, 40, 75),
    "d": (250, 100, 125),
    "e": (150, 35, 75),
    "f": (150, 40, 75),
    "g": (60, 30, 30),
    "h": (70, 21, 35),
    "i": (70, 0, 35),
}
_PROVINCES, _BASELINE = "WMEWMEW..", "XXXXXYYZ."
_BORDERS = ["ab", "bc", "de", "ef", "gh", "hi", "ad", "be", "cf", "dg", "eh", "fi"]
# 600, 400 and 200 people, so that each seat has 200.
_DISTRICTS = {"abcf": 3, "de": 2, "ghi": 1}

VALUES = {
    # Areas of 4, 2 and 3 km² lie within 10, 6 and 8 km, which gives 0.503, 0.698 and 0.589.
    "polsby_popper": 4 * math.pi * 4 / 10**2,
    # W touches three districts, M two and E one. h and i are in no province.
    "splits": (3 - 1) + (2 - 1) + (1 - 1),
    # District 1 shares 450 people with X and 150 with Y; 2 shares 400 with X; 3 shares 60 with Y
    # and 70 with Z. Matching 1 to X would keep 450 + 70. It is better to match 1-Y, 2-X and 3-Z.
    "moved": 1200 - (150 + 400 + 70),
    # 150/300 is over 1/4 but not over 2/4; 135/200 is over 2/3; and 51/100 is over 1/2.
    "minority": 1 + 2 + 1,
}


def worked_example(regions="R"):
    """Make the instance and the plan, with a copy of the squares in each of these regions."""
    units = [
        Unit(
            id=region + name,
            name=name,
            region=region,
            population=people,
            x=1000.0 * (at % 3),
            y=1000.0 * (at // 3),
            area=1e6,
            perimeter=4000.0,
            subdivision=_PROVINCES[at].strip(".") or None,
            minority=minority,
            minority_base=voters,
            baseline=_BASELINE[at].strip(".") or None,
        )
        for region in regions
        for at, (name, (people, minority, voters)) in enumerate(_COUNTS.items())
    ]
    borders = [(region + a, region + b) for region in regions for a, b in _BORDERS]
    instance = Instance.of("squares", units, borders)
    districts = (
        District(region + names, frozenset(region + name for name in names), seats)
        for region in regions
        for names, seats in _DISTRICTS.items()
    )
    return replace(instance, lengths=dict.fromkeys(borders, 1000.0)), Plan(tuple(districts))
