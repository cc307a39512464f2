"""Choosing where a run's tasks go."""

from contextlib import AbstractContextManager

from mcpen.model.settings import Settings
from mcpen.solver.runner import Runner
from mcpen.solver.workers.cluster import cluster_workers
from mcpen.solver.workers.local import local_workers
from mcpen.support.cores import available_cores


def start_workers(settings: Settings) -> AbstractContextManager[Runner]:
    """Connect to the settings' Dask scheduler if they name one, or else start threads."""
    if settings.scheduler:
        return cluster_workers(settings.scheduler)
    return local_workers(settings.workers or available_cores())
