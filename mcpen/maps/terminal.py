"""Maps of plans for the terminal: the names that commands and widgets need."""

from mcpen.maps.chart import TerminalMap
from mcpen.maps.overview import overview
from mcpen.maps.panels import Panel
from mcpen.maps.view import View

__all__ = ["Panel", "TerminalMap", "View", "overview"]
