"""Making units of a table's columns. A faulty column gets stand-ins, so that checks go on."""

from collections import Counter
from collections.abc import Iterator

from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.earth import Point
from mcpen.formats.sources.columns import UnitColumns
from mcpen.formats.sources.origin import Figure, Survey
from mcpen.formats.sources.positions import read_positions
from mcpen.formats.tabular.numbers import read_counts
from mcpen.formats.tabular.table import TOTAL, Column
from mcpen.model.instance import ONLY_REGION, Instance, Unit
from mcpen.support.text import fold


def read_units(used: UnitColumns, survey: Survey, findings: Diagnostics) -> list[Unit]:
    """A unit for each row."""
    count = len(survey.ids)
    nothing = [None] * count
    names = used.name.cells if used.name else survey.ids
    regions = _labels(used.region, findings) if used.region else [ONLY_REGION] * count
    subdivisions = _labels(used.split, findings) if used.split else nothing
    populations = _populations(used, findings) or [0] * count
    points = _points(used, survey, findings) or [(0.0, 0.0)] * count
    groups, bases = _minority(used, findings) or (nothing, nothing)
    return [
        Unit(
            unit_id,
            str(names[row] or unit_id),
            regions[row],
            populations[row],
            *points[row],
            **survey.figures.get(row, Figure())._asdict(),
            subdivision=subdivisions[row],
            minority=groups[row],
            minority_base=bases[row],
        )
        for row, unit_id in enumerate(survey.ids)
    ]


def hidden_totals(instance: Instance, units: list[Unit], people: Column) -> Iterator[FileError]:
    """Totals rows with an id: they border nothing, and are called so or hold half the people."""
    bordering = {unit_id for border in instance.borders for unit_id in border}
    # Three units or fewer may balance by chance.
    sums = {
        region: sum(unit.population for unit in members)
        for region, members in instance.regions.items()
        if len(members) > 3
    }
    nation = instance.population if len(units) > 3 else None
    advice = f"Delete the {people.noun}, or give the unit a border."
    for row, unit in enumerate(units):
        if unit.id in bordering or not unit.population:
            continue
        if 2 * unit.population in (nation, sums.get(unit.region)):
            fault = "is the sum of the other rows, so this looks like a totals row"
            yield people.error(row, fault, advice)
        elif TOTAL.fullmatch(unit.name):
            yield people.row_error(row, f"{quoted(unit.name)} looks like a totals row.", advice)


def _labels(column: Column, findings: Diagnostics) -> list[str]:
    """Each cell in the commonest of the spellings that differ by case or accents."""
    findings.add(column.blanks())
    counts = Counter(map(str, column.cells))
    commonest: dict[str, str] = {}
    spelling = {name: commonest.setdefault(fold(name), name) for name, _ in counts.most_common()}
    return [spelling[cell] for cell in column.cells]


def _beside(column: Column, *others: Column | None) -> list[Column]:
    """A joined file may write its numbers in another style."""
    return [other for other in others if other and other.path == column.path]


def _populations(used: UnitColumns, findings: Diagnostics) -> list[int] | None:
    if column := used.population:
        with findings.about(column.path):
            populations = read_counts(column, least=0, beside=_beside(column, used.x, used.y))
            if any(populations):
                return populations
            raise FileError(
                f"{column.path}: {quoted(column.name)} is 0 in every {column.noun}.",
                "Choose the column that counts people with --population.",
            )
    return None


def _points(used: UnitColumns, survey: Survey, findings: Diagnostics) -> list[Point] | None:
    if not (used.x and used.y):
        return survey.centroids
    with findings.about(used.x.path):
        return read_positions(used.x, used.y, _beside(used.x, used.population), findings.notes)
    return None


def _minority(used: UnitColumns, findings: Diagnostics) -> tuple[list[int], list[int]] | None:
    if not used.minority:
        return None
    counts = []
    for column in used.minority:
        with findings.about(column.path):
            beside = _beside(column, *used.minority, used.population, used.x, used.y)
            counts.append(read_counts(column, least=0, beside=beside))
    if len(counts) < 2:
        return None
    (group, base), (members, people) = used.minority, counts
    advice = "Correct it. --minority takes the group first, then the people it is counted among."
    findings.add(
        group.error(row, f"exceeds {base.name} {quoted(base.cells[row])}", advice)
        for row in range(len(members))
        if members[row] > people[row]
    )
    return members, people
