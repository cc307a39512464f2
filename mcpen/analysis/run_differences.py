"""The settings in which the runs of one map differ."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from mcpen.model.setting_spec import SettingGroup
from mcpen.model.settings import settings_in
from mcpen.model.sweep import OF_A_WHOLE_SEARCH
from mcpen.store.records import Run

_GROUPS = SettingGroup.RULES, SettingGroup.READING, SettingGroup.SEARCH
_KEYS = [spec.key for group in _GROUPS for spec in settings_in(group)]


class RunDifference(NamedTuple):
    """What sets a run apart from its map's first run."""

    settings: dict[str, Any]
    """Its own values. The first run has those of every setting in which another differs."""
    has_other_data: bool
    """Whether its map's data differ, though no setting explains that."""


def run_differences(runs: Sequence[Run]) -> dict[int, RunDifference]:
    """Set each run, by id, against the first of its map; a sweep's run comes first only alone."""
    by_map: dict[str, list[Run]] = {}
    for run in sorted(runs, key=lambda run: (run.sweep_id is not None, run.run_id)):
        by_map.setdefault(run.instance, []).append(run)
    differences = {}
    for first, *others in by_map.values():
        differing = {run.run_id: _differing_keys(run, first) for run in others}
        differing[first.run_id] = {key for keys in differing.values() for key in keys}
        for run in (first, *others):
            keys, settings = differing[run.run_id], run.solve_settings
            differences[run.run_id] = RunDifference(
                {key: getattr(settings, key) for key in _KEYS if key in keys},
                not keys and run.instance_digest != first.instance_digest,
            )
    return differences


def _differing_keys(run: Run, first: Run) -> set[str]:
    """List them, but for the shorter search that every point of a sweep has."""
    own, other, varied = run.solve_settings, first.solve_settings, run.varied or {}
    usual = set(OF_A_WHOLE_SEARCH) - set(varied) if varied and not first.varied else set()
    return {key for key in _KEYS if getattr(own, key) != getattr(other, key)} - usual
