"""Filters on all that the terminal UI draws."""

from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter

from mcpen.support.text import without_controls


class _Styled(LineFilter):
    """A filter that gives every segment a style.

    Textual's NO_COLOR filter fails on a segment with none, which the plot's canvas emits.
    """

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(text, style or Style()) for text, style, _ in segments]


class _WithoutControls(LineFilter):
    """A filter that drops control characters, which Textual's inputs and trees would pass on."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment
            if segment.text.isprintable()
            else Segment(without_controls(segment.text), segment.style)
            for segment in segments
        ]


STYLED, WITHOUT_CONTROLS = _Styled(), _WithoutControls()
