"""Running tasks on a Dask cluster. Workers get arrays and return arrays: they open no database."""

from __future__ import annotations

import logging
import pickle
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from mcpen.errors import ClusterError, InputError
from mcpen.solver.runner import Runnable, Runner, TaskOutput
from mcpen.solver.source_version import search_version
from mcpen.support.progress import LOG, Observer

CONNECT_SECONDS = 10
WORKER_SECONDS = 120
"""How long a run waits while the cluster has no worker."""
_POLL_SECONDS = 1
_SAME_VERSION = "Install the same mcpen, with the `cluster` extra, for every worker."
_RESUME = "What was found is saved. --resume goes on here, or with --scheduler on a cluster."
_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"

# Workers evaluate these. A function would travel either by name, which needs mcpen on the
# scheduler, or as bytecode, which crashes any other version of Python.
_ASK_VERSION = "__import__('mcpen.solver.source_version', fromlist=['*']).search_version()"
_RUN_TASK = f"__import__('{__name__}', fromlist=['*']).run_pickled(task, version, python)"


class WarmUp:
    """A task that only compiles."""

    def run(self) -> None:
        from mcpen.solver.compiling import compile_kernels
        from mcpen.solver.exact.warm_up import PROOF_KERNELS
        from mcpen.solver.multilevel.warm_up import MULTILEVEL_KERNELS
        from mcpen.solver.warm_up import MAIN_KERNELS

        compile_kernels([MAIN_KERNELS, PROOF_KERNELS, MULTILEVEL_KERNELS], Observer(), workers=1)


@contextmanager
def cluster_workers(address: str) -> Iterator[Runner]:
    """Connect to a Dask scheduler, check its workers and have them compile."""
    client = _connect(address)
    try:
        cluster = _Cluster(client, address)
        cluster.check_workers()
        cluster.warm_up()
        yield cluster.run
    finally:
        with suppress(OSError):  # The scheduler may be gone.
            client.close(timeout=1)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is not installed.",
            "Install the `cluster` extra: pip install '.[cluster]' in mcpen's folder.",
        ) from None
    for name in ("asyncio", "tornado", *logging.root.manager.loggerDict):
        if name.startswith(("asyncio", "tornado", "distributed")):
            logging.getLogger(name).setLevel(logging.CRITICAL)  # They would log tracebacks.
    try:
        with warnings.catch_warnings(action="ignore"):  # Versions are checked below.
            return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise ClusterError(
            f"No Dask scheduler answers at {address}: {str(error).rstrip('.')}.",
            "Give the address that `dask scheduler` prints, such as tcp://HOST:8786.",
        ) from None


class _Cluster:
    """A connection to a Dask cluster, whose failures become `ClusterError`s."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address, self._version = client, address, search_version()

    def check_workers(self) -> None:
        """Wait for a worker, and check each one's version. Tasks check those that join later."""
        deadline = time.monotonic() + WORKER_SECONDS
        if not self._client.nthreads():
            LOG.info("No worker yet. Start one with `dask worker %s`.", self._address)
        while not self._client.nthreads():
            self._check_deadline(deadline)
            time.sleep(_POLL_SECONDS / 5)
        self._check_pythons()
        for worker, version in self._client.run(eval, _ASK_VERSION, {}, on_error="return").items():
            if version != self._version:
                installed = (
                    f"mcpen {version}" if isinstance(version, str) else "no mcpen, or another"
                )
                raise ClusterError(
                    f"The worker at {worker} has {installed}, but this is {self._version}.",
                    _SAME_VERSION,
                )

    def _check_pythons(self) -> None:
        with self._as_cluster_errors():
            workers = self._client.get_versions()["workers"]
        for worker, versions in workers.items():
            if (python := ".".join(versions["host"]["python"].split(".")[:2])) != _PYTHON:
                raise ClusterError(
                    f"The worker at {worker} runs Python {python}, but this is Python {_PYTHON}.",
                    f"Start every worker with Python {_PYTHON}, and the same mcpen.",
                )

    def warm_up(self) -> None:
        """Compile the kernels on every worker, so that a time limit does not pay for it."""
        with self._as_cluster_errors():
            futures = [
                self._submit(WarmUp(), workers=[worker], allow_other_workers=True)
                for worker in self._client.nthreads()
            ]
        for future in futures:
            self._result(future)

    def run(self, tasks: Sequence[Runnable[TaskOutput]]) -> Iterator[TaskOutput]:
        """Submit the tasks, and yield their results in order. Dask retries if a worker dies."""
        with self._as_cluster_errors():
            return map(self._result, [self._submit(task) for task in tasks])

    def _submit(self, task: Runnable[object], **place: object) -> Any:
        names = {"task": pickle.dumps(task), "version": self._version, "python": _PYTHON}
        return self._client.submit(eval, _RUN_TASK, {}, names, pure=False, **place)

    def _result(self, future: Any) -> Any:
        deadline = time.monotonic() + WORKER_SECONDS
        with self._as_cluster_errors():
            while True:
                try:
                    return pickle.loads(future.result(timeout=_POLL_SECONDS))
                except TimeoutError:
                    if self._client.nthreads():
                        deadline = time.monotonic() + WORKER_SECONDS
                    self._check_deadline(deadline)

    @contextmanager
    def _as_cluster_errors(self) -> Iterator[None]:
        try:
            yield
        except ClusterError:
            raise
        except Exception as error:
            cause = str(error).split("\n")[0].rstrip(".") or type(error).__name__
            cause = "the scheduler was lost" if "connection-lost" in cause else cause
            raise ClusterError(
                f"The cluster at {self._address} failed: {cause}.", _RESUME
            ) from error

    def _check_deadline(self, deadline: float) -> None:
        if time.monotonic() > deadline:
            raise ClusterError(
                f"The scheduler at {self._address} has had no worker for {WORKER_SECONDS} s.",
                f"Start one with `dask worker {self._address}`.",
            )


def run_pickled(task: bytes, version: str, python: str) -> bytes:
    """Run a task on a worker, if that has the coordinator's mcpen and Python."""
    if search_version() != version:
        raise RuntimeError(f"a worker has mcpen {search_version()}, but the run has {version}")
    if python != _PYTHON:
        raise RuntimeError(f"a worker runs Python {_PYTHON}, but the run has {python}")
    return pickle.dumps(pickle.loads(task).run())
