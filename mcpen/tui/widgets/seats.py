"""One line with each list's seats under a plan."""

from textual.widgets import Static

from mcpen.analysis.elections.simulation import Simulation
from mcpen.render.elections import seats_line
from mcpen.tui.background import plain


class SeatsLine(Static):
    """Each list's seats on one line, which takes no room where the run has no votes."""

    def show(self, simulation: Simulation | None, changes_first: bool = False) -> None:
        """Show a simulation's seats, or hide the line."""
        self.display = simulation is not None
        if simulation:  # Its height is fixed, so the screen need not be laid out again.
            self.update(plain(seats_line(simulation, changes_first)), layout=False)
