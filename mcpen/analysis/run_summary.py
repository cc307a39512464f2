"""What a run found, in a few figures."""

from collections.abc import Sequence
from dataclasses import dataclass

from mcpen.analysis.unmet_bounds import EmptyArchive, empty_archives
from mcpen.model.criteria import MAL
from mcpen.model.reference import CURRENT
from mcpen.model.rules import Allocation
from mcpen.model.scoring import Scores
from mcpen.model.settings import Settings
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredArchive, StoredPlan


@dataclass(frozen=True)
class RunSummary:
    """A run's allocation and archives, beside the current plan."""

    run: Run
    settings: Settings
    regions: Sequence[str]
    leading: Allocation
    """Empty until the run has stored plans."""
    archives: Sequence[StoredArchive]
    empty: Sequence[EmptyArchive]
    best_values: Scores
    """Each criterion's best national value. Only given if MAL was not a criterion."""
    current: StoredPlan | None
    current_allocation: Allocation
    current_breaches: Sequence[str]

    @property
    def is_exhaustive(self) -> bool:
        """Whether there is just one allocation, and each of its archives is a whole front."""
        is_forced = bool(self.settings.allocation) or len(self.regions) == 1
        return is_forced and all(archive.exact for archive in self.archives)

    @property
    def unmet(self) -> list[EmptyArchive]:
        """The archives that left a finished run without the plans that it was for, if any did."""
        only = self.settings.only
        drawn = [a for a in self.archives if a.districts > 1 and only in (None, a.region)]
        empty = [entry for entry in self.empty if entry.archive in drawn]
        is_solved = len(empty) < len(drawn) if only else self.run.mal_best is not None
        return [] if is_solved or self.run.status != "finished" else empty


def summarise_run(database: Database, run: Run) -> RunSummary:
    """Gather a run's summary from the database."""
    archives, current = database.archives(run), database.references(run).get(CURRENT)
    needs_best_values = MAL not in run.criteria and run.mal_best is not None
    return RunSummary(
        run=run,
        settings=run.solve_settings,
        regions=list(database.instance(run).regions),
        leading=database.leading_allocation(run),
        archives=archives,
        empty=empty_archives(database, run, archives),
        best_values=database.best_national_values(run) if needs_best_values else {},
        current=current,
        current_allocation={
            region: plan.quota for region, plan in database.regional_rows(run, CURRENT).items()
        },
        current_breaches=database.breaches(current) if current else [],
    )
