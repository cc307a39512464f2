"""What a new run must be given to be like an earlier one."""

from dataclasses import asdict, replace
from typing import Any

from mcpen.errors import InputError
from mcpen.model.settings import Settings
from mcpen.model.sweep import OF_A_WHOLE_SEARCH
from mcpen.services.common.run_settings import run_settings
from mcpen.services.solve.preparation import default_settings
from mcpen.store.database import Database
from mcpen.store.records import Run

_DERIVED_RULES = ("max_seats", "seats", "min_seats")


def inherited_flags(database: Database, run: Run) -> dict[str, Any]:
    """List the flags that give a new run in this database the settings of an earlier one.

    No flag unsets a setting, so they include `no_defaults` if instance.toml has one that the run
    lacks. A rule that follows from the others is left out, so that it follows them if they change.
    """
    try:
        defaults = default_settings(run.source)
    except InputError:  # The instance has moved.
        defaults = Settings()
    settings = run_settings(database, run)
    flags = _differences(run, settings, defaults)
    if None in flags.values():
        return _differences(run, settings, Settings()) | {"no_defaults": True}
    return flags


def _differences(run: Run, settings: Settings, defaults: Settings) -> dict[str, Any]:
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
        if key not in of_sweep and value != getattr(defaults, key)
    }
