"""Noticing what other programs do to the runs of a database."""

from collections.abc import Mapping

from mcpen.store.records import Run, RunStatus

WATCH_SECONDS = 2
_VERBS = {RunStatus.RUNNING: "has started", RunStatus.INTERRUPTED: "was interrupted"}


def describe_changes(before: Mapping[int, Run], after: Mapping[int, Run]) -> list[str]:
    """Write a sentence for each run that has come, gone or changed its status."""
    lines = [f"Run {run_id} was deleted." for run_id in before if run_id not in after]
    for run_id, run in after.items():
        if run_id not in before or before[run_id].status != run.status:
            verb = _VERBS.get(run.status, f"has {run.status}")
            lines.append(f"Run {run_id} ({run.instance}) {verb}.")
    return lines
