"""What a run found, in a few figures."""

from collections.abc import Sequence, Set
from dataclasses import dataclass

from mcpen.analysis.moved_curve import moved_curve
from mcpen.analysis.unmet_bounds import EmptyArchive, empty_archives
from mcpen.model.criteria import MAL
from mcpen.model.instance import Instance
from mcpen.model.reference import CURRENT, SEATS_ONLY
from mcpen.model.rules import Allocation, RegionKey
from mcpen.model.scoring import Scores
from mcpen.model.settings import Settings
from mcpen.model.validation import Breach
from mcpen.store.database import Database
from mcpen.store.records import Run, RunStatus, StoredArchive, StoredPlan


@dataclass(frozen=True)
class RunSummary:
    """A run's allocation and archives, beside the current plan."""

    run: Run
    instance: Instance
    settings: Settings
    regions: Sequence[str]
    leading: Allocation
    """Empty until the run has stored plans."""
    archives: Sequence[StoredArchive]
    allocated: Set[RegionKey]
    """The quotas that were searched in full. Other archives may hold only two-criterion fronts."""
    empty: Sequence[EmptyArchive]
    best_values: Scores
    """Each criterion's best national value. Only given if MAL was not a criterion."""
    current: StoredPlan | None
    current_allocation: Allocation
    current_breaches: Sequence[Breach | str]
    seats_only: StoredPlan | None
    moved_curve: Sequence[StoredPlan]

    @property
    def full_archives(self) -> list[StoredArchive]:
        """The archives of the allocations that were searched in full."""
        return [a for a in self.archives if (a.region, a.quota) in self.allocated]

    @property
    def is_exhaustive(self) -> bool:
        """Whether there is just one allocation, and each of its archives is a whole front."""
        is_forced = bool(self.settings.allocation) or len(self.regions) == 1
        return is_forced and all(archive.exact for archive in self.archives)

    @property
    def unmet(self) -> list[EmptyArchive]:
        """The archives that left a finished run without the plans that it was for, if any did."""
        only = self.settings.only
        drawn = [a for a in self.full_archives if a.districts > 1 and only in (None, a.region)]
        empty = [entry for entry in self.empty if entry.archive in drawn]
        is_solved = len(empty) < len(drawn) if only else self.run.mal_best is not None
        return [] if is_solved or self.run.status != RunStatus.FINISHED else empty


def summarise_run(database: Database, run: Run) -> RunSummary:
    """Gather a run's summary from the database."""
    archives, references = database.archives(run), database.references(run)
    current, allocated = references.get(CURRENT), database.allocated_quotas(run)
    full_archives = [a for a in archives if (a.region, a.quota) in allocated]
    needs_best_values = MAL not in run.criteria and run.mal_best is not None
    return RunSummary(
        run=run,
        instance=database.instance(run),
        settings=run.solve_settings,
        regions=list(database.instance(run).regions),
        leading=database.leading_allocation(run),
        archives=archives,
        allocated=allocated,
        empty=empty_archives(database, run, full_archives),
        best_values=database.best_national_values(run) if needs_best_values else {},
        current=current,
        current_allocation={
            region: plan.quota for region, plan in database.regional_rows(run, CURRENT).items()
        },
        current_breaches=database.breaches(current) if current else [],
        seats_only=references.get(SEATS_ONLY),
        moved_curve=moved_curve(database, run),
    )
