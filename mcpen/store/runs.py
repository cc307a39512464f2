"""Recording a run as it goes."""

import json
import time
from collections.abc import Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from platform import python_version

from mcpen.model.instance import Instance
from mcpen.model.outcome import Outcome
from mcpen.model.reference import Reference
from mcpen.settings import Settings
from mcpen.store.database import Database
from mcpen.store.instances import store_instance
from mcpen.store.plans import PlanWriter
from mcpen.store.session import transaction
from mcpen.store.tables import AllocationRow, ArchiveRow, RunRow
from mcpen.version import __version__


class RunRecorder:
    """Opens a run, with the status `running`."""

    def __init__(
        self, database: Database, instance: Instance, source: str, settings: Settings
    ) -> None:
        self.database, self.instance = database, instance
        self._started = time.monotonic()
        with transaction(database) as session:
            row = RunRow(
                instance_id=store_instance(session, instance),
                method=settings.method,
                seed=settings.seed,
                **asdict(settings.rules),
                criteria=",".join(goal.column for goal in settings.goals),
                source=source,
                settings=json.dumps(asdict(settings), ensure_ascii=False),
                versions=_versions(),
                started_at=datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S"),
            )
            session.add(row)
            session.flush()
            assert row.run_id
            self.run_id = row.run_id

    def store(self, outcome: Outcome, references: Mapping[str, Reference]) -> None:
        with transaction(self.database) as session:
            writer = PlanWriter(session, self.run_id, self.instance)
            for name, reference in references.items():
                writer.add_reference(name, reference)
            for archive in outcome.archives:
                plans = sum(
                    len(writer.add(batch, "archive", archive.region)) for batch in archive.batches()
                )
                session.add(
                    ArchiveRow(
                        run_id=self.run_id,
                        region=archive.region,
                        **archive.share._asdict(),
                        plans=plans,
                        miss=json.dumps(archive.miss) if archive.miss else None,
                        exact=archive.exact,
                        thinned=archive.thinned,
                    )
                )
            session.add_all(
                AllocationRow(
                    run_id=self.run_id,
                    allocation=number,
                    region=region,
                    **share._asdict(),
                    is_leading=allocation == outcome.leading,
                )
                for number, allocation in enumerate(outcome.allocations, 1)
                for region, share in allocation.items()
            )
            writer.run.mal_bound, writer.run.evaluations = outcome.mal_bound, outcome.evaluations

    def close(self, status: str, mal_best: float | None = None) -> None:
        with transaction(self.database) as session:
            run = session.get_one(RunRow, self.run_id)
            run.status, run.seconds = status, round(time.monotonic() - self._started, 3)
            run.mal_best, run.proven = mal_best, mal_best is not None and mal_best == run.mal_bound


def _versions() -> str:
    libraries = [f"{name} {version(name)}" for name in ("numpy", "numba", "pulp", "highspy")]
    return ", ".join([f"mcpen {__version__}", f"Python {python_version()}", *libraries])
