"""Checking a database: every stored plan is scored again, and held to the rules."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import islice

from mcpen.analysis.verify import Fault, find_faults
from mcpen.errors import DamagedError, NoAnswerError
from mcpen.render.breaches import breach_sentence
from mcpen.services.common.result import Result, Rows
from mcpen.store.database import Database
from mcpen.store.records import RunLike
from mcpen.support.text import counted

_MAX_FAULTS = 200
_MAX_RESCORED_UNASKED = 5_000
"""Scoring more plans again would hold back the traceback of a mere bug, by minutes on Chile."""


@dataclass(frozen=True)
class Verification(Result):
    """The first faults that were found, and how much was checked."""

    faults: Sequence[Fault]
    runs: int
    plans: int
    notes: Sequence[str] = ()

    def as_rows(self) -> Rows:
        return Rows(("run_id", "plan_id", "fault"), [asdict(fault) for fault in self.faults])

    def raise_if_faulty(self) -> None:
        """Raise the error that tells the user not to rely on the database, if it has faults."""
        if self.faults:
            at_least = "at least " if len(self.faults) == _MAX_FAULTS else ""
            raise NoAnswerError(
                f"Found {at_least}{counted(len(self.faults), 'fault')}.",
                "Do not rely on these figures. `mcpen runs --run ID` gives the command that "
                "repeats a run.",
            )


def verify_database(database: Database, run_id: RunLike | None = None) -> Verification:
    """Check the file itself, and one run or all."""
    run_id = database.run(run_id).run_id if isinstance(run_id, str) else run_id
    faults = list(islice(find_faults(database, run_id, breach_sentence), _MAX_FAULTS))
    try:
        runs = database.runs() if run_id is None else [database.run(run_id)]
        plans = sum(map(database.count_plans, runs))
    except DamagedError:  # It is among the faults.
        runs, plans = [], 0
    all_clear = f"No faults in {counted(plans, 'plan')} of {counted(len(runs), 'run')}."
    return Verification(faults, len(runs), plans, [] if faults else [all_clear])


def first_fault(database: Database) -> Fault | None:
    """Check the file and its runs, up to the first fault. Only a small file is rescored."""
    try:
        rescores = sum(map(database.count_plans, database.runs())) <= _MAX_RESCORED_UNASKED
    except DamagedError:  # The check finds it again, and says where.
        rescores = False
    return next(find_faults(database, None, breach_sentence, rescores), None)
