"""What solving returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from mcpen.analysis.run_summary import RunSummary, summarise_run
from mcpen.errors import NoAnswerError
from mcpen.render.runs import other_chamber_lines, unsearched_lines
from mcpen.render.unmet_bounds import unmet_error
from mcpen.services.common.commands import command_on_run
from mcpen.services.common.result import Result, Rows
from mcpen.services.runs import run_rows
from mcpen.store.database import Database
from mcpen.store.records import Run, RunStatus


@dataclass(frozen=True)
class SolveResult(Result):
    """A run that has finished or been interrupted, and what it found."""

    summary: RunSummary
    rows: Rows
    notes: Sequence[str]
    """What was guessed or mended in the input. The observer was given them before the search."""
    unmet: NoAnswerError | None
    """The error to report, if bounds or pairs left the run without the plans that it was for."""
    next_command: str | None
    """A command that shows one of the run's best plans."""

    @classmethod
    def of(cls, database: Database, run: Run, notes: Sequence[str]) -> "SolveResult":
        """Read the result of a run that has just ended."""
        summary = summarise_run(database, run)
        unmet = unmet_error(summary)
        next_command = None if unmet else _show_command(database, summary)
        return cls(summary, run_rows(database, [run]), notes, unmet, next_command)

    @property
    def run(self) -> Run:
        return self.summary.run

    @property
    def warnings(self) -> list[str]:
        """What to say last, as it bears on every figure of the run."""
        return [*other_chamber_lines(self.summary.current, self.run), *unsearched_lines(self.run)]

    def as_rows(self) -> Rows:
        return self.rows

    def raise_if_incomplete(self) -> None:
        """Raise KeyboardInterrupt if the run was interrupted, or else `unmet` if there is one."""
        if self.run.status == RunStatus.INTERRUPTED:
            raise KeyboardInterrupt
        if self.unmet:
            raise self.unmet


def _show_command(database: Database, summary: RunSummary) -> str | None:
    run = summary.run
    drawn = [a for a in summary.full_archives if a.region == summary.settings.only and a.plans]
    if run.status != RunStatus.FINISHED or (run.mal_best is None and not drawn):
        return None
    words = ["show", run.criteria[0].goal]
    if drawn:  # An archive of one district has nothing to show.
        words += ["--region", str(min(drawn, key=lambda archive: archive.districts == 1))]
    return command_on_run(database, run, words)
