"""The part of the application that starts a sweep, or shows a past one."""

from functools import partial
from typing import TYPE_CHECKING

from mcpen.errors import McpenError
from mcpen.tui.background import notify, open_when_ready
from mcpen.tui.screens.sweep_form import SweepForm
from mcpen.tui.solving import SolvingApp

if TYPE_CHECKING:
    from mcpen.services.sweep import SweepRequest


class SweepingApp(SolvingApp):
    """An application that sweeps from the run in view. The service is loaded only then."""

    def action_sweep(self) -> None:
        if (run := self.run_in_view) and self._is_free():
            self.push_screen(SweepForm(self.path, run), self._start_sweep)

    def action_show_sweep(self) -> None:
        """Show the table and the chart of the sweep that the run in view is a point of."""
        from mcpen.services.sweep import stored_sweep
        from mcpen.tui.screens.sweep import SweepScreen

        if not (self.browser and (run := self.run_in_view)):
            return
        if run.sweep_id:
            read = partial(stored_sweep, self.browser.database, run.run_id)
            open_when_ready(self.screen, read, SweepScreen, self._leave_sweep)
        else:
            notify(self, f"{run.title} is no point of a sweep. W starts one from it.")

    def _start_sweep(self, request: "SweepRequest | None") -> None:
        from mcpen.services.sweep import BackgroundSweep
        from mcpen.tui.screens.sweep import SweepScreen

        if request:
            try:
                self.push_screen(SweepScreen(BackgroundSweep(request)), self._leave_sweep)
            except McpenError as error:
                notify(self, str(error), problem=True)

    def _leave_sweep(self, run_id: int | None) -> None:
        if run_id:
            self.open_run(run_id)
