"""What `mcpen solve` prints at the end."""

from pathlib import Path

from mcpen.analysis.summary import allocation_sheet, headline
from mcpen.cli.options import Format
from mcpen.cli.printing import db_flag, note, print_sheet, say
from mcpen.cli.runs import print_runs
from mcpen.store.database import Database
from mcpen.store.records import Run


def print_summary(database: Database, run: Run, db: Path | None, form: Format) -> None:
    if form is not Format.TABLE:
        print_runs(database, [run], form)
        return
    say(f"Run {run.run_id}: {run.instance}, {run.rules}; {run.status} after {run.seconds:.0f} s")
    say()
    print_sheet(allocation_sheet(database, run))
    say()
    for line in headline(database, run):
        say(line)
    best = database.plans(
        "run_id = ? AND kind IN ('national', 'archive') AND (region IS NULL OR region = ?)"
        " ORDER BY kind DESC, mal, plan_id LIMIT 1",
        [run.run_id, run.settings["only"]],
    )
    if best:
        note(f"Next: mcpen export {best[0].plan_id} -o plan.csv{db_flag(db)}")
