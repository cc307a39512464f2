"""The palette, as each kind of terminal can show it."""

from __future__ import annotations

from functools import cache

import numpy as np
from rich.color import Color, blend_rgb
from rich.color_triplet import ColorTriplet
from rich.style import Style

from mcpen.render.maps.colours import PALETTE
from mcpen.render.maps.geometry import Ints
from mcpen.render.maps.unit_arrays import TINTS

LEFT_OUT = len(PALETTE)
"""The hue of units that are in no district. An ink is `hue × TINTS + tint`."""
BLANK = LEFT_OUT + 1
"""The hue of the sea: the terminal's own background."""
NO_INK = BLANK * TINTS
BLACK, WHITE = NO_INK + 1, NO_INK + 2
INKS = WHITE + 1

_BLUE, _GREY = PALETTE.index("#0072B2"), PALETTE.index("#BBBBBB")
_LIGHTENING = (0.0, 0.16, -0.1, 0.3)
# Chosen, not rounded: the nearest of 16 colours would be the same for some hues.
_OF_256 = (74, 214, 36, 227, 175, 25, 166, 250, 239)
_OF_16 = (6, 3, 2, 7, 5, 4, 1, 8, 0)
_RICHER = ("truecolor", "256")


def has_tints(colour_system: str | None) -> bool:
    """Among 256 colours, the steps are so coarse that a tint looks like another district."""
    return colour_system == "truecolor"


def writing_on(inks: Ints, colour_system: str | None) -> Ints:
    """Black or white, whichever reads better on each ink."""
    hues = inks // TINTS
    dark_grey = (hues == _GREY) & (colour_system not in _RICHER)
    return np.where((hues == _BLUE) | (hues == LEFT_OUT) | dark_grey, WHITE, BLACK)


@cache
def style_of(code: int, colour_system: str | None) -> Style:
    """The style numbered `(bold × INKS + foreground) × INKS + background`."""
    rest, back = divmod(code, INKS)
    bold, fore = divmod(rest, INKS)
    if colour_system is None:
        return Style(bold=bool(bold) or None, reverse=back == WHITE or None)
    # In 16 colours many terminals show bold black as grey.
    heavy = bool(bold) and colour_system in _RICHER
    colours = _colour(fore, colour_system), _colour(back, colour_system)
    return Style(color=colours[0], bgcolor=colours[1], bold=heavy or None)


def _colour(ink: int, colour_system: str) -> Color | None:
    hue, tint = divmod(ink, TINTS)
    if ink == NO_INK:
        return None
    if hue == BLANK:
        black, white = (16, 231) if colour_system in _RICHER else (0, 15)
        return Color.from_ansi(black if ink == BLACK else white)
    if colour_system == "truecolor":
        base = Color.parse((*PALETTE, "#4E4E4E")[hue]).get_truecolor()
        towards = ColorTriplet(255, 255, 255) if _LIGHTENING[tint] > 0 else ColorTriplet(0, 0, 0)
        return Color.from_triplet(blend_rgb(base, towards, abs(_LIGHTENING[tint])))
    return Color.from_ansi(_OF_256[hue] if colour_system == "256" else _OF_16[hue])
