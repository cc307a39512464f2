"""What a new run must be given to be like an earlier one."""

from dataclasses import asdict, replace
from typing import Any

from mcpen.errors import InputError
from mcpen.model.settings import Settings
from mcpen.model.sweep import OF_A_WHOLE_SEARCH
from mcpen.services.solve.preparation import default_settings
from mcpen.store.records import Run

_NOT_INHERITED = {"name"}
_DERIVED_RULES = ("max_seats", "seats", "min_seats")


def inherited_flags(run: Run) -> dict[str, Any]:
    """List the run's settings that differ from its instance's defaults.

    A rule that follows from the others is left out, so that it follows them when they change.
    """
    try:
        defaults = default_settings(run.source)
    except InputError:  # The instance has moved.
        defaults = Settings()
    settings = run.solve_settings
    for key in _DERIVED_RULES:
        default: dict[str, Any] = {key: getattr(defaults, key)}
        if (shorter := replace(settings, **default)).rules == run.rules:
            settings = shorter
    if settings.goals == defaults.goals:
        settings = replace(settings, criteria=defaults.criteria)
    of_sweep = OF_A_WHOLE_SEARCH if run.sweep_id else ()  # A point is taken further in full.
    return {
        key: value
        for key, value in asdict(settings).items()
        if key not in (*_NOT_INHERITED, *of_sweep) and value not in (None, getattr(defaults, key))
    }
