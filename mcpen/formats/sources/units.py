"""Building units from a table's columns. A faulty column gets placeholders, so checks go on."""

from collections import Counter

from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.geo.centroids import read_centroids
from mcpen.formats.geo.ellipsoid import Point
from mcpen.formats.geo.geography import Geography
from mcpen.formats.sources.columns import UnitColumns
from mcpen.formats.tabular.counts import read_amounts, rounded
from mcpen.formats.tabular.table import Column
from mcpen.model.instance import ONLY_REGION, Unit
from mcpen.support.text import fold


def read_units(used: UnitColumns, geography: Geography, diagnostics: Diagnostics) -> list[Unit]:
    """Build a unit for each row."""
    count = len(geography.ids)
    absent = [None] * count
    names = used.name.cells if used.name else geography.ids
    regions = _labels(used.region, diagnostics) if used.region else [ONLY_REGION] * count
    subdivisions = _labels(used.split, diagnostics) if used.split else absent
    populations = _populations(used, diagnostics) or [0] * count
    points = _points(used, geography, diagnostics) or [(0.0, 0.0)] * count
    groups, bases = _minority(used, diagnostics) or (absent, absent)
    return [
        Unit(
            unit_id,
            str(names[row] or unit_id),
            regions[row],
            populations[row],
            *points[row],
            **(geography.shapes[row]._asdict() if row in geography.shapes else {}),
            subdivision=subdivisions[row],
            minority=groups[row],
            minority_base=bases[row],
        )
        for row, unit_id in enumerate(geography.ids)
    ]


def _labels(column: Column, diagnostics: Diagnostics) -> list[str]:
    """Read a column of labels that every unit must have."""
    diagnostics.add(column.blanks())
    return respelled(column)


def respelled(column: Column) -> list[str]:
    """Respell each cell as the commonest of the spellings that differ by case or accents."""
    counts = Counter(map(str, column.cells))
    commonest: dict[str, str] = {}
    spelling = {name: commonest.setdefault(fold(name), name) for name, _ in counts.most_common()}
    return [spelling[cell] for cell in column.cells]


def _siblings(column: Column, *others: Column | None) -> list[Column]:
    """Select the columns from the same file, as a joined one may write numbers differently."""
    return [other for other in others if other and other.path == column.path]


def _populations(used: UnitColumns, diagnostics: Diagnostics) -> list[int] | None:
    if column := used.population:
        with diagnostics.about(column.path):
            amounts = read_amounts(column, diagnostics, _siblings(column, used.x, used.y))
            if max(amounts, default=0) >= 1:
                return rounded(column, amounts, diagnostics)
            fault = "below 1" if any(amounts) else "0"
            raise FileError(
                f"{column.path}: {quoted(column.name)} is {fault} in every {column.noun}.",
                "Choose the column that counts people with --population.",
            )
    return None


def _points(
    used: UnitColumns, geography: Geography, diagnostics: Diagnostics
) -> list[Point] | None:
    if not (used.x and used.y):
        return geography.centroids
    with diagnostics.about(used.x.path):
        return read_centroids(used.x, used.y, _siblings(used.x, used.population), diagnostics.notes)
    return None


def _minority(used: UnitColumns, diagnostics: Diagnostics) -> tuple[list[int], list[int]] | None:
    if not used.minority:
        return None
    counts = []
    for column in used.minority:
        with diagnostics.about(column.path):
            siblings = _siblings(column, *used.minority, used.population, used.x, used.y)
            counts.append(read_amounts(column, diagnostics, siblings))
    if len(counts) < 2:
        return None
    (group, base), (members, people) = used.minority, counts
    advice = "Correct it. --minority takes the group first, then the people it is counted among."
    diagnostics.add(
        group.error(row, f"exceeds {base.name} {quoted(base.cells[row])}", advice)
        for row in range(len(members))
        if members[row] > people[row]
    )
    bases = rounded(base, people, diagnostics)
    # Rounded apart, a group could come to exceed its base by one.
    return list(map(min, rounded(group, members, diagnostics), bases)), bases
