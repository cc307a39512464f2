"""Maps of plans for the terminal: the names that commands and widgets need."""

from mcpen.render.maps.overview import overview
from mcpen.render.maps.panels import Panel
from mcpen.render.maps.terminal_map import TerminalMap
from mcpen.render.maps.view import View

__all__ = ["Panel", "TerminalMap", "View", "overview"]
