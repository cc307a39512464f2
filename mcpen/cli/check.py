"""`mcpen check`"""

from __future__ import annotations

from typing import TYPE_CHECKING

import typer

from mcpen.cli import columns
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag
from mcpen.cli.printing import note, print_rows, say
from mcpen.errors import NoAnswerError
from mcpen.render.table import TextTable

if TYPE_CHECKING:
    from mcpen.formats.diagnostics import FileError
    from mcpen.formats.sources.instance import Source


def check(
    context: typer.Context,
    instance: columns.InstanceArgument = None,
    id_column: columns.IdColumnFlag = None,
    population: columns.PopulationFlag = None,
    x: columns.XFlag = None,
    y: columns.YFlag = None,
    region_column: columns.RegionColumnFlag = None,
    no_regions: columns.NoRegionsFlag = None,
    split_column: columns.SplitColumnFlag = None,
    minority: columns.MinorityFlag = None,
    link_islands: columns.LinkIslandsFlag = None,
    pairs: columns.PairsFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """List every problem in an instance's files.

    It exits 1 if there are any, and otherwise describes the instance.

    Example: mcpen check chile-2017 --population roll_2024
    """
    from mcpen.formats.diagnostics import count_faults
    from mcpen.services.check import check_instance

    own = ("instance", "db", "form")
    flags = {name: value for name, value in context.params.items() if name not in own}
    checked = check_instance(instance, flags, db)
    for sentence in checked.notes:
        note(sentence)
    if not checked.source:
        _print_faults(checked.faults, form)
        raise NoAnswerError(f"Found {count_faults(checked.faults)}.")
    facts = _facts(checked.source, len(checked.pairs))
    lines = [
        (name.replace("_", " ").capitalize(), f"{value:,}" if isinstance(value, int) else value)
        for name, value in facts.items()
        if value
    ]
    print_rows(list(facts), [facts], form, lambda: TextTable(lines[0], "<<", lines[1:]))
    note("No problems found.")


def _print_faults(faults: list[FileError], form: Format) -> None:
    if form is not Format.TABLE:
        names = "file", "row", "problem", "advice"
        values = [(str(f.path), f.row, f.cause, f.advice) for f in faults]
        rows = [dict(zip(names, row, strict=True)) for row in values]
        print_rows(names, rows, form, lambda: TextTable.of_values(names, values))
        return
    for fault, following in zip(faults, [*faults[1:], None], strict=True):
        is_placed = fault.cause.startswith(str(fault.path))
        place = f"{fault.path}, row {fault.row}: " if fault.row else f"{fault.path}: "
        say(fault.cause if is_placed else place + fault.cause)
        if not following or following.advice != fault.advice:  # Once for a run of the same.
            for line in fault.advice.split("\n"):
                say(f"  {line}")


def _facts(source: Source, pairs: int) -> dict[str, int | str]:
    instance, units = source.instance, source.instance.units
    return {
        "instance": instance.name,
        "units": len(units),
        "population": instance.population,
        "regions": len(instance.regions),
        "borders": len(instance.borders),
        "added_links": len(instance.links),
        "outlines": sum(unit.outline is not None for unit in units),
        "perimeters": sum(unit.perimeter is not None for unit in units),
        "split_column": source.columns.split or "",
        "minority": source.columns.minority or "",
        "pairs": pairs,
        "reference_plans": ", ".join(source.proposals),
    }
