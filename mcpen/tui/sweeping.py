"""Starting a sweep from the run in view, or showing a past one. The service is loaded only then."""

from functools import partial
from typing import TYPE_CHECKING

from mcpen.errors import McpenError
from mcpen.tui.background import notify, open_when_ready
from mcpen.tui.screens.sweep_form import SweepForm
from mcpen.tui.solving import SolvingApp

if TYPE_CHECKING:
    from mcpen.services.sweep import SweepRequest


def offer_sweep(app: SolvingApp) -> None:
    """Ask what to vary, and then start the sweep."""
    if (run := app.run_in_view) and app.check_is_free():
        app.push_screen(SweepForm(app.path, run), partial(_start, app))


def show_sweep(app: SolvingApp) -> None:
    """Show the table and the chart of the sweep that the run in view is a point of."""
    from mcpen.services.sweep import stored_sweep
    from mcpen.tui.screens.sweep import SweepScreen

    if not (app.browser and (run := app.run_in_view)):
        return
    if run.sweep_id:
        read = partial(stored_sweep, app.browser.database, run.run_id)
        open_when_ready(app.screen, read, SweepScreen, partial(_leave, app))
    else:
        notify(app, f"{run.title} is no point of a sweep. W starts one from it.")


def _start(app: SolvingApp, request: "SweepRequest | None") -> None:
    from mcpen.services.sweep import BackgroundSweep
    from mcpen.tui.screens.sweep import SweepScreen

    if request:
        try:
            app.push_screen(SweepScreen(BackgroundSweep(request)), partial(_leave, app))
        except McpenError as error:
            notify(app, str(error), problem=True)


def _leave(app: SolvingApp, run_id: int | None) -> None:
    if run_id:
        app.open_run(run_id)
