"""A static terminal map of a plan, fitted to a given space."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rich.console import Console, RenderableType
from rich.segment import Segment, SegmentLines
from rich.style import Style
from rich.text import Text

from mcpen.model.plan import Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.colours import colour_districts
from mcpen.render.maps.panels import Panel
from mcpen.render.maps.terminal_map import TerminalMap

_DIM = Style(dim=True)

Line = list[Segment]


def overview(
    atlas: Atlas, plan: Plan, columns: int, rows: int, colour_system: str | None
) -> RenderableType:
    """Draw the panels under their captions, then notes on what is missing, within `rows`."""
    terminal_map, colours = TerminalMap.of_plan(atlas, plan), colour_districts(atlas.instance, plan)
    notes = _wrapped(terminal_map.notes(plan), columns)[: rows // 4]
    height = rows - len(notes)
    captioned = height > 1 and len(terminal_map.panels(columns, height - 1)) > 1
    panels = terminal_map.panels(columns, height - 1 if captioned else height)
    pictures = [
        terminal_map.draw(p.view, plan, colours, colour_system=colour_system) for p in panels
    ]
    lines = [joined(panels, parts) for parts in zip(*pictures, strict=True)]
    captions = [joined(panels, map(_caption, panels))] if captioned else []
    return SegmentLines([*captions, *_trimmed(lines), *notes], new_lines=True)


def _wrapped(notes: list[str], columns: int) -> list[Line]:
    console = Console()
    lines = [line for note in notes for line in Text(note).wrap(console, max(columns, 1))]
    return [[Segment(line.plain, _DIM)] for line in lines]


def _caption(panel: Panel) -> Line:
    text = Text(panel.caption)
    text.truncate(panel.view.columns, overflow="ellipsis")
    text.align("center", panel.view.columns)
    return [Segment(text.plain, _DIM)]


def joined(panels: Sequence[Panel], parts: Iterable[Line]) -> Line:
    """Join the panels' parts of one line."""
    line, column = [], 0
    for panel, part in zip(panels, parts, strict=True):
        line += [Segment(" " * (panel.column_offset - column)), *part]
        column = panel.column_offset + panel.view.columns
    return line


def _trimmed(lines: list[Line]) -> list[Line]:
    drawn = [at for at, line in enumerate(lines) if any(s.style or s.text.strip() for s in line)]
    return lines[drawn[0] : drawn[-1] + 1] if drawn else []
