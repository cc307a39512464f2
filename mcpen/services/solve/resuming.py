"""Choosing the run that `--resume` goes on with."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.setting_spec import SettingGroup, SettingSpec
from mcpen.model.settings import SETTINGS
from mcpen.services.solve.named_inputs import name_to_store
from mcpen.store.database import Database
from mcpen.store.records import Run, RunLike, RunStatus
from mcpen.support.text import fold, listed


def find_unfinished(database: Database, run_id: RunLike | None) -> Run:
    """Find this run, or else the newest one, if it can be resumed."""
    runs = database.runs() if run_id is None else [database.run(run_id)]
    if stopped := [run for run in runs if run.is_resumable]:
        return stopped[-1]
    if running := [run for run in runs if run.status == RunStatus.RUNNING]:
        raise InputError(f"Run {running[-1].run_id} is still running.", "Wait for it, or stop it.")
    raise NoAnswerError(
        f"{database.path} has no unfinished run."
        if run_id is None
        else f"{runs[0].title} is finished.",
        "Start a new one with `mcpen solve`.",
    )


def check_same_request(
    database: Database, run: Run, instance: str | Path | None, flags: Mapping[str, Any]
) -> None:
    """Refuse flags that differ from the run's. Its own command may be typed again with --resume."""
    stored = run.solve_settings
    asked = stored.with_flags(flags)

    def differs(spec: SettingSpec) -> bool:
        if spec.key == "criteria":
            return asked.goals != stored.goals
        value = getattr(asked, spec.key)
        if spec.names_file:
            value = name_to_store(spec.key, value, database.path)
        return fold(str(value)) != fold(str(getattr(stored, spec.key)))

    specs = [SETTINGS[key] for key in flags if SETTINGS[key].group is not SettingGroup.PLACEMENT]
    differing = [spec.flag for spec in specs if differs(spec)]
    if instance is not None and Path(instance).name != Path(run.source).name:
        differing.append("INSTANCE")
    if differing:
        raise InputError(
            f"Run {run.run_id} was started with another {listed(differing)}, and keeps its own.",
            "Give --resume alone, or name the run that you mean with --run.",
        )
