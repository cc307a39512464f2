"""Recording a run as it goes."""

from __future__ import annotations

import json
import shutil
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from platform import python_version

from sqlmodel import Session, delete

from mcpen.errors import DatabaseError
from mcpen.model.criteria import measurable
from mcpen.model.instance import Instance
from mcpen.model.outcome import Outcome
from mcpen.model.reference import Reference
from mcpen.model.settings import Settings
from mcpen.model.validation import WordedBreach
from mcpen.model.votes import Votes
from mcpen.store.connection import LOCK_WAIT_SECONDS
from mcpen.store.database import Database
from mcpen.store.instances import store_instance, unit_keys
from mcpen.store.outcomes import store_outcome, update_references
from mcpen.store.owners import this_process
from mcpen.store.plans import PlanWriter, needed_plans
from mcpen.store.proofs import add_proofs
from mcpen.store.records import UNLABELLED, Run, RunLabel, RunStatus, StoredPoint
from mcpen.store.session import insert_many, transaction
from mcpen.store.tables import CheckpointRow, RunRow, SweepPointRow, VoteRow
from mcpen.version import __version__

_PART_BYTES = 1 << 26  # SQLite takes no more than 1 GB in a row.
_BYTES_PER_UNIT, _MAX_BYTES_ASKED = 100_000, 100_000_000


class RunLostError(DatabaseError):
    """Another process has deleted or resumed the run that this one was writing."""


class RunRecorder:
    """The writer of a run that this process owns."""

    def __init__(self, database: Database, run_id: int, seconds: float = 0) -> None:
        self.database, self.run_id = database, run_id
        self.patience: float = LOCK_WAIT_SECONDS
        """How long it waits for another writer."""
        self._started, self._owner = time.monotonic() - seconds, this_process()

    @classmethod
    def start(
        cls,
        database: Database,
        instance: Instance,
        source: str,
        settings: Settings,
        state: bytes,
        votes: Votes | None = None,
        label: RunLabel = UNLABELLED,
    ) -> RunRecorder:
        """Store a new run, with its instance, its votes and its first checkpoint."""
        _check_space(database, instance)
        with transaction(database) as session:
            database.check_name_is_free(label.name)
            row = RunRow(
                instance_id=store_instance(session, instance),
                method=settings.method,
                seed=settings.seed,
                **asdict(settings.rules),
                criteria=",".join(goal.column for goal in settings.goals),
                scored=",".join(criterion.column for criterion in measurable(instance)),
                source=source,
                settings=json.dumps(asdict(settings), ensure_ascii=False),
                numberings=json.dumps(instance.numberings) if instance.numberings else None,
                versions=library_versions(),
                started_at=_now(),
                seen_at=_now(),
                owner=this_process(),
                name=label.name,
            )
            session.add(row)
            session.flush()
            run_id = row.run_id
            assert run_id
            if label.varied:
                row.sweep_id = label.sweep_id or run_id
                row.varied = json.dumps(label.varied, ensure_ascii=False)
                _store_points(session, row.sweep_id, label.points)
            _store_state(session, run_id, state)
            if votes:
                _store_votes(session, row, votes)
        database.cache_instance(instance)
        return cls(database, run_id)

    @classmethod
    def take_over(cls, database: Database, run: Run) -> RunRecorder:
        """Make this process the owner of an unfinished run."""
        _check_space(database, database.instance(run))
        with transaction(database) as session:
            row = session.get_one(RunRow, run.run_id)
            row.status, row.owner, row.seen_at = RunStatus.RUNNING, this_process(), _now()
            row.mal_best, row.proven = None, False
        return cls(database, run.run_id, run.seconds)

    def save_references(
        self, references: Mapping[str, Reference], breaches: Mapping[str, Sequence[WordedBreach]]
    ) -> None:
        """Store reference plans and their breaches, ahead of the run's own plans."""
        with self._writing() as (session, _):
            writer = PlanWriter(session, self.run_id)
            update_references(writer, references, breaches, needed_plans(session))

    def save(
        self,
        outcome: Outcome,
        references: Mapping[str, Reference],
        state: bytes | None,
        breaches: Mapping[str, Sequence[WordedBreach]],
    ) -> None:
        """Store the plans, each reference plan's breaches, and any state to go on from."""
        record = self.database.run(self.run_id) if outcome.proofs else None
        with self._writing() as (session, run):
            store_outcome(session, self.run_id, outcome, references, breaches)
            if record:
                add_proofs(session, record, outcome.proofs)
            run.status = RunStatus.RUNNING
            if state:
                _store_state(session, self.run_id, state)

    def close(
        self, status: RunStatus, mal_best: float | None = None, unsearched_units: int = 0
    ) -> None:
        """Record how the run ended. A finished run drops its checkpoint."""
        with self._writing() as (session, run):
            run.status, run.mal_best, run.unsearched_units = status, mal_best, unsearched_units
            run.proven = mal_best is not None and mal_best == run.mal_bound
            if status == RunStatus.FINISHED:
                _store_state(session, self.run_id, b"")

    @contextmanager
    def _writing(self) -> Iterator[tuple[Session, RunRow]]:
        with transaction(self.database, self.patience, checked=False) as session:
            run = session.get(RunRow, self.run_id)
            if not run or run.owner != self._owner:
                raise RunLostError(
                    f"Run {self.run_id} was {'resumed' if run else 'deleted'} by another process, "
                    "so this one has stopped.",
                    "See `mcpen runs`.",
                )
            yield session, run
            run.seen_at, run.seconds = _now(), round(time.monotonic() - self._started, 3)


def store_name(database: Database, run_id: int, name: str | None) -> None:
    """Rename a run, unless another has that name."""
    with transaction(database) as session:
        database.check_name_is_free(name, but_for=run_id)
        session.get_one(RunRow, run_id).name = name


def store_problem(database: Database, sweep_id: int, number: int, problem: str) -> None:
    """Record why a point of a sweep has no plan, unless the sweep's runs have been deleted."""
    with transaction(database) as session:
        if point := session.get(SweepPointRow, (sweep_id, number)):
            point.problem = problem


def _store_points(session: Session, sweep_id: int, points: Sequence[StoredPoint]) -> None:
    rows = (
        (sweep_id, number, json.dumps(point.varied, ensure_ascii=False), point.problem)
        for number, point in enumerate(points)
    )
    insert_many(session, SweepPointRow, rows)


def _store_state(session: Session, run_id: int, state: bytes) -> None:
    session.exec(delete(CheckpointRow).filter_by(run_id=run_id))
    starts = enumerate(range(0, len(state), _PART_BYTES))
    insert_many(
        session, CheckpointRow, ((run_id, n, state[at : at + _PART_BYTES]) for n, at in starts)
    )


def _store_votes(session: Session, run: RunRow, votes: Votes) -> None:
    keys = unit_keys(session, run.instance_id)
    rows = (
        (run.run_id, position, keys[unit_id], name, counts[position])
        for position, name in enumerate(votes.lists)
        for unit_id, counts in votes.counts.items()
    )
    insert_many(session, VoteRow, rows)


def _check_space(database: Database, instance: Instance) -> None:
    free = shutil.disk_usage(database.path).free
    if free < (needed := min(_MAX_BYTES_ASKED, _BYTES_PER_UNIT * len(instance.units))):
        raise DatabaseError(
            f"The disk of {database.path} has {free / 1e6:.1f} MB free, and this run may need "
            f"{needed / 1e6:.1f} MB or more.",
            "Free some space, as with `mcpen runs --delete ID`, or name another file with --db.",
        )


def _now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S")


def library_versions() -> str:
    """Name the versions of mcpen and of the libraries that can affect results."""
    libraries = [f"{name} {version(name)}" for name in ("numpy", "numba", "pulp", "highspy")]
    return ", ".join([f"mcpen {__version__}", f"Python {python_version()}", *libraries])
