"""The legend of a shaded map."""

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from mcpen.render.maps.canvas import Line
from mcpen.render.maps.labels import glyphs_of, shortened
from mcpen.render.maps.shading import Shade, Shading
from mcpen.render.maps.styles import swatch_style

_MEANING_WIDTHS = 24, 16, 12, 9, 6
_TITLE = Style(bold=True)


def legend_lines(
    shading: Shading, columns: int, rows: int, colour_system: str | None
) -> list[Line]:
    """Set the title and the shades side by side. To fit, meanings are cut, and then left out."""
    title = [Segment(f"{shading.title}:", _TITLE)]
    for width in _MEANING_WIDTHS:
        entries = [title, *(_entry(shade, width, colour_system) for shade in shading.shades)]
        if len(lines := _wrapped(entries, columns)) <= rows:
            return lines
    while entries and len(lines) > rows:
        entries.pop()
        lines = _wrapped([*entries, [Segment("…")]], columns)
    return lines[:rows]


def _wrapped(entries: list[Line], columns: int) -> list[Line]:
    lines = [list(entries[0])]
    for entry in entries[1:]:
        if sum(cell_len(part.text) for part in [*lines[-1], *entry]) < columns:
            lines[-1] += [Segment(" "), *entry]
        else:
            lines.append(list(entry))
    return lines


def _entry(shade: Shade, width: int, colour_system: str | None) -> Line:
    meaning = "".join(shortened(glyphs_of(shade.meaning), width))
    if colour_system:  # The words stand on the colour itself, which saves room.
        return [Segment(f" {meaning} ", swatch_style(shade.hue, colour_system))]
    return [Segment(f"[{shade.pattern}]{meaning}")]
