"""A real Dask scheduler and real workers, on loopback."""

import shutil
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

import mcpen as package
from mcpen.errors import ClusterError
from mcpen.model.progress import SearchObserver
from mcpen.services.solve import solve_instance
from mcpen.solver.source_version import search_version
from mcpen.solver.workers.cluster import run_pickled
from mcpen.support.progress import Observer
from tests.conftest import CITY_FLAGS, solve_into
from tests.processes import SHORTEN_TASKS, Cluster, archives, wait_until


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path)


@pytest.mark.slow
def test_the_archives_are_the_local_ones_even_if_a_worker_is_killed(cluster, city, tmp_path):
    path, (victim, _) = tmp_path / "mcpen.db", cluster.add_workers(2, "--preload", SHORTEN_TASKS)
    flags = CITY_FLAGS | {"effort": 0.15}
    solve_into(path, city, **flags)
    solve_into(path, city, **flags, scheduler=cluster.address)

    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(
            solve_instance, city, flags | {"scheduler": cluster.address}, path, Observer()
        )
        wait_until(lambda: len(busy := cluster.client.processing()) == 2 and all(busy.values()))
        victim.kill()
        assert not run.done() and run.result().run.status == "finished"
    assert archives(path, 1) == archives(path, 2) == archives(path, 3)


def test_a_run_whose_scheduler_dies_can_be_resumed(cluster, city, tmp_path):
    class Saboteur(SearchObserver):
        def searched(self, archives, fraction):
            cluster.scheduler.kill()

    cluster.add_workers(1, "--preload", SHORTEN_TASKS)
    with pytest.raises(ClusterError, match="--resume"):
        solve_instance(
            city, CITY_FLAGS | {"scheduler": cluster.address}, tmp_path / "x.db", Saboteur()
        )
    assert solve_into(tmp_path / "x.db", resume=True).status == "finished"


def test_a_worker_with_another_version_is_refused(cluster, mcpen, town_folder, tmp_path):
    other = shutil.copytree(Path(package.__file__).parent, tmp_path / "other" / "mcpen")
    (other / "version.py").write_text('__version__ = "0.0.1"\n')
    cluster.add_workers(1, PYTHONPATH=str(other.parent))
    result = mcpen("solve", town_folder, "--scheduler", cluster.address, status=2)
    assert "has mcpen 0.0.1" in result.stderr


def test_a_worker_on_another_python_is_refused(cluster, mcpen, town_folder):
    pretend = "import distributed.versions as v; v.get_system_info = lambda: {'python': '3.99.1'}"
    cluster.add_workers(1, "--preload", pretend)
    result = mcpen("solve", town_folder, "--scheduler", cluster.address, status=2)
    assert "runs Python 3.99, but this is" in result.stderr


def test_a_worker_that_joins_later_checks_its_own_python():
    with pytest.raises(RuntimeError, match=r"but the run has 3\.99"):
        run_pickled(b"", search_version(), "3.99")


def test_an_unreachable_scheduler(mcpen, town_folder, monkeypatch):
    monkeypatch.setattr("mcpen.solver.workers.cluster.CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        result = mcpen("solve", town_folder, "--scheduler", address, status=2)
    assert "No Dask scheduler answers" in result.stderr
