"""Searching beyond the stored plans for a query's answer, and for a proof of it."""

from mcpen.model.search_settings import SearchSettings
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, scope_to_search
from mcpen.query.unfinished import check_has_plans
from mcpen.store.database import Database
from mcpen.store.journal import shared
from mcpen.store.records import RunLike, RunStatus
from mcpen.support.progress import Observer
from mcpen.support.text import counted

__all__ = ["SearchSettings", "search_query", "search_scope"]


def search_query(
    database: Database,
    text: str,
    settings: SearchSettings,
    *,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer,
) -> Scope:
    """Search where `--run` and `--region` say, and give that scope as it then stands."""
    return search_scope(scope_to_search(database, run_id, region), text, settings, observer)


def search_scope(scope: Scope, text: str, settings: SearchSettings, observer: Observer) -> Scope:
    """Store better plans and bounds for a query, and give the scope as it then stands.

    If it is interrupted, it keeps what it has found, sets `observer.stopping` and returns.
    """
    from mcpen.query.search.driver import search  # numba is slow to import.
    from mcpen.store.proofs import check_can_store

    database, run = scope.database, scope.run
    if run.status == RunStatus.RUNNING:
        check_has_plans(database, run)
    query, before = QueryRunner(scope, text).query, _count_found(scope)
    check_can_store(database)
    for note in settings.notes:
        observer.warn(note)
    try:
        with shared(database.path):
            search(query, settings, observer)
    except KeyboardInterrupt:
        observer.stopping = True
    ending = "was stopped, and kept" if observer.stopping else "stored"
    observer.warn(f"The search {ending} {counted(_count_found(scope) - before, 'new plan')}.")
    return scope_to_search(database, run.run_id, str(scope.archive) if scope.archive else None)


def _count_found(scope: Scope) -> int:
    return sum(archive.found for archive in scope.database.archives(scope.run))
