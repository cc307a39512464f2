"""What `mcpen solve` prints at the end."""

import shlex
from pathlib import Path

from mcpen.analysis.unmet_bounds import empty_archives, unmet_bounds
from mcpen.cli.options import Format
from mcpen.cli.printing import db_flag, note, print_table, say
from mcpen.cli.runs import print_runs
from mcpen.render.runs import allocation_table, headline
from mcpen.store.database import Database
from mcpen.store.records import Run


def print_summary(database: Database, run: Run, db: Path | None, form: Format) -> None:
    if form is not Format.TABLE:
        print_runs(database, [run], form)
        return
    print_table(allocation_table(database, run))
    say()
    say(f"Run {run.run_id} {run.status}, {run.seconds:.0f} s: {run.instance}, {run.rules}.")
    for line in headline(database, run):
        say(line)
    if unmet_bounds(database, run):
        return  # It is raised next, with the archives that are empty.
    for line in empty_archives(database, run):
        say(line)
    drawn = [
        archive
        for archive in database.archives(run)
        if archive.region == run.settings["only"] and archive.plans
    ]
    drawn.sort(key=lambda archive: archive.districts == 1)
    if run.status == "finished" and (run.mal_best is not None or drawn):
        region = f" --region {shlex.quote(str(drawn[0]))}" if drawn else ""
        newest = "" if database.run() == run else f" --run {run.run_id}"
        note(f"Next: mcpen show '{run.criteria[0].goal}'{region}{newest}{db_flag(db)}")
