"""What a map can be shaded by."""

from enum import StrEnum


class ShadeBy(StrEnum):
    """A quantity that a map shows in place of its districts' own colours."""

    GAP = "gap"
    LIST = "list"
    CHANGE = "change"
    SETTLED = "settled"


MEANINGS = {
    ShadeBy.GAP: "Gap: the seats that a district's people are due, less those it has.",
    ShadeBy.LIST: "Leading list: the one with the most past votes in the district.",
    ShadeBy.CHANGE: "A unit moves if its district has another label than today.",
    ShadeBy.SETTLED: "Settled: how much of its district stays with a unit across plans.",
}
