"""The palette, as each kind of terminal can show it."""

from __future__ import annotations

from enum import IntEnum, auto
from functools import cache

import numpy as np
from rich.color import Color, blend_rgb
from rich.color_triplet import ColorTriplet
from rich.style import Style

from mcpen.render.maps.colours import PALETTE
from mcpen.render.maps.geometry import Ints
from mcpen.render.maps.unit_arrays import TINTS


class ShadeHue(IntEnum):
    """The hues that shaded maps add to the palette's."""

    BLUE = len(PALETTE)
    PALE_BLUE = auto()
    NEUTRAL = auto()
    YELLOW = auto()
    PALE_RED = auto()
    RED = auto()


UNASSIGNED_HUE = len(PALETTE) + len(ShadeHue)
"""The hue of units that are in no district. A colour code is `hue × TINTS + tint`."""
BACKGROUND_HUE = UNASSIGNED_HUE + 1
"""The hue of empty space: the terminal's own background."""
TRANSPARENT = BACKGROUND_HUE * TINTS
BLACK, WHITE = TRANSPARENT + 1, TRANSPARENT + 2
COLOUR_COUNT = WHITE + 1

_BLUE, _GREY = PALETTE.index("#0072B2"), PALETTE.index("#BBBBBB")
_LIGHTENING = (0.0, 0.16, -0.1, 0.3)
# Chosen, not rounded: the nearest of 16 colours would be the same for some hues.
_OF_256 = (74, 214, 36, 227, 175, 25, 166, 250, 68, 153, 253, 229, 216, 167, 239)
_OF_16 = (6, 3, 2, 7, 5, 4, 1, 8, 4, 6, 7, 2, 3, 1, 0)
_TRUE = (*PALETTE, "#4A8AD0", "#AFD2EE", "#DADADA", "#F8ECA8", "#F8B484", "#E0603F", "#4E4E4E")
_RICH_SYSTEMS = ("truecolor", "256")


def has_tints(colour_system: str | None) -> bool:
    """Say whether units can be shaded. With 256 colours, a tint looks like another district."""
    return colour_system == "truecolor"


@cache
def text_colours(colour_system: str | None) -> Ints:
    """Choose black or white for each colour code, whichever reads better on it."""
    hues = np.arange(TRANSPARENT + 1) // TINTS
    dark = [_BLUE, UNASSIGNED_HUE]
    dark += [] if colour_system in _RICH_SYSTEMS else [_GREY, ShadeHue.BLUE]
    return np.where(np.isin(hues, dark), WHITE, BLACK)


def swatch_style(hue: int, colour_system: str) -> Style:
    """Give the style of text on a hue."""
    foreground = int(text_colours(colour_system)[hue * TINTS])
    return style_of(foreground * COLOUR_COUNT + hue * TINTS, colour_system)


@cache
def style_of(code: int, colour_system: str | None) -> Style:
    """Decode the style `(bold × COLOUR_COUNT + foreground) × COLOUR_COUNT + background`."""
    rest, background = divmod(code, COLOUR_COUNT)
    bold, foreground = divmod(rest, COLOUR_COUNT)
    if colour_system is None:
        return Style(bold=bool(bold) or None, reverse=background == WHITE or None)
    # In 16 colours many terminals show bold black as grey.
    heavy = bool(bold) and colour_system in _RICH_SYSTEMS
    colours = _colour(foreground, colour_system), _colour(background, colour_system)
    return Style(color=colours[0], bgcolor=colours[1], bold=heavy or None)


def _colour(colour_code: int, colour_system: str) -> Color | None:
    hue, tint = divmod(colour_code, TINTS)
    if colour_code == TRANSPARENT:
        return None
    if hue == BACKGROUND_HUE:
        black, white = (16, 231) if colour_system in _RICH_SYSTEMS else (0, 15)
        return Color.from_ansi(black if colour_code == BLACK else white)
    if colour_system == "truecolor":
        base = Color.parse(_TRUE[hue]).get_truecolor()
        towards = ColorTriplet(255, 255, 255) if _LIGHTENING[tint] > 0 else ColorTriplet(0, 0, 0)
        return Color.from_triplet(blend_rgb(base, towards, abs(_LIGHTENING[tint])))
    return Color.from_ansi(_OF_256[hue] if colour_system == "256" else _OF_16[hue])
