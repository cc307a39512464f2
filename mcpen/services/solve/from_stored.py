"""Finishing a run whose saved state cannot be read, by searching on from its stored plans."""

from mcpen.errors import InputError
from mcpen.model.criteria import MAL
from mcpen.model.search_settings import SearchSettings
from mcpen.model.settings import Settings
from mcpen.query.national.highlights import keep_highlights, lowest_mal
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import scope_to_search
from mcpen.services.common.commands import repeat_command
from mcpen.store.database import Database
from mcpen.store.heartbeat import heartbeat
from mcpen.store.journal import shared
from mcpen.store.records import Run, RunStatus
from mcpen.store.runs import RunRecorder
from mcpen.support.interrupts import uninterrupted
from mcpen.support.progress import Observer

_UNREADABLE = "Run {}'s saved state is from another version of mcpen, or is damaged"


def finish_from_stored(database: Database, run: Run, settings: Settings, observer: Observer) -> Run:
    """Search on from the run's stored plans, and close it. If interrupted, it stays unfinished."""
    unreadable, again = _UNREADABLE.format(run.run_id), repeat_command(database, run)
    if run.mal_bound is None:
        raise InputError(
            f"{unreadable}, and it has no plans to go on from.", f"To start it again: {again}"
        )
    observer.warn(
        f"{unreadable}, so it goes on from its stored plans, as `query --search` does. "
        f"Its archives stay as they are. For whole ones: {again}"
    )
    with shared(database.path), heartbeat(database.path, run.run_id):
        recorder, status = RunRecorder.take_over(database, run), RunStatus.FAILED
        try:
            _search_on(database, run, settings, observer)
            status = RunStatus.FINISHED
        except KeyboardInterrupt:
            status = RunStatus.INTERRUPTED
        finally:
            with uninterrupted():
                highlights = keep_highlights(database, run, status == RunStatus.FINISHED)
                recorder.close(status, lowest_mal(highlights))
    return database.run(run.run_id)


def _search_on(database: Database, run: Run, settings: Settings, observer: Observer) -> None:
    """Search for the best plan on each of the run's criteria, as `query --search` does.

    Where MAL is one of them, each of the others is also sought among the plans of lowest MAL. The
    searches share the run's own effort, or its time limit.
    """
    from mcpen.query.search.driver import search  # numba is slow to import.

    texts = [criterion.goal for criterion in run.criteria]
    if MAL in run.criteria:
        texts += [f"{c.goal} given {MAL.name}*" for c in run.criteria if c != MAL]
    time_limit = settings.time_limit and settings.time_limit / len(texts)
    each = SearchSettings(
        settings.seed, 2 * settings.effort / len(texts), time_limit, settings.workers
    )
    for text in texts:
        scope = scope_to_search(database, run.run_id, settings.only)
        search(QueryRunner(scope, text).query, each, observer)
