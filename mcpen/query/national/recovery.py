"""Finding the combination that has a fingerprint, where there are few enough to try them all."""

from mcpen.model.plan import fingerprint_of
from mcpen.query.national import ranking
from mcpen.query.national.pool import Pool
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan


def combination_with(database: Database, run: Run, prefix: str) -> StoredPlan | None:
    """Find and store the run's one combination whose fingerprint starts so.

    A hash cannot be undone, so None may also mean that there are too many to try.
    """
    if sum(archive.plans for archive in database.archives(run)) > ranking.MAX_LISTED:
        return None
    pool = Pool(database, run)
    if not pool.is_complete or not (combinations := ranking.listed([pool.space])):
        return None
    digests = database.district_digests(pool.plan_ids.tolist())
    found = [
        combination
        for combination in combinations
        if fingerprint_of(
            district for part in pool.plan_ids[combination].tolist() for district in digests[part]
        ).startswith(prefix)
    ]
    return pool.keep(found)[0] if len(found) == 1 else None
