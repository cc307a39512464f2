"""A static terminal map of a plan, fitted to a given space."""

from __future__ import annotations

from rich.console import Console, RenderableType
from rich.segment import Segment, SegmentLines
from rich.style import Style
from rich.text import Text

from mcpen.model.plan import Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.canvas import MIN_BOX_ROWS, Line
from mcpen.render.maps.colours import colour_districts
from mcpen.render.maps.legend import legend_lines
from mcpen.render.maps.panels import Panel
from mcpen.render.maps.shading import Shading
from mcpen.render.maps.terminal_map import TerminalMap, joined

_DIM = Style(dim=True)


def overview(
    atlas: Atlas,
    plan: Plan,
    columns: int,
    rows: int,
    colour_system: str | None,
    shading: Shading | None = None,
) -> RenderableType:
    """Draw the panels under their captions, then the legend and what is missing, within `rows`."""
    terminal_map, colours = TerminalMap.of_plan(atlas, plan), colour_districts(atlas.instance, plan)
    notes = _wrapped(terminal_map.notes(plan), columns)[: rows // 4]
    if shading:
        notes[:0] = legend_lines(shading, columns, rows // 4, colour_system)
    height = rows - len(notes)
    captioned = height > 1 and len(terminal_map.panels(columns, height - 1)) > 1
    panels = terminal_map.panels(columns, height - 1 if captioned else height)
    lines = terminal_map.draw_panels(
        panels, plan, colours, colour_system=colour_system, shading=shading
    )
    captions = [joined(panels, map(_caption, panels))] if captioned else []
    return SegmentLines([*captions, *_trimmed(lines), *notes], new_lines=True)


def _wrapped(notes: list[str], columns: int) -> list[Line]:
    console = Console()
    lines = [line for note in notes for line in Text(note).wrap(console, max(columns, 1))]
    return [[Segment(line.plain, _DIM)] for line in lines]


def _caption(panel: Panel) -> Line:
    text = Text("" if panel.is_framed and panel.view.rows >= MIN_BOX_ROWS else panel.caption)
    text.truncate(panel.view.columns, overflow="ellipsis")
    text.align("center", panel.view.columns)
    return [Segment(text.plain, _DIM)]


def _trimmed(lines: list[Line]) -> list[Line]:
    drawn = [at for at, line in enumerate(lines) if any(s.style or s.text.strip() for s in line)]
    return lines[drawn[0] : drawn[-1] + 1] if drawn else []
