"""Storing the regional plans that a search finds beside a run's archives."""

from collections.abc import Sequence

from sqlmodel import col, select, update

from mcpen.model.packing import PackedPlan
from mcpen.model.rules import RegionQuota
from mcpen.store.database import Database
from mcpen.store.plans import PlanWriter
from mcpen.store.records import PlanKind, Run
from mcpen.store.session import transaction
from mcpen.store.tables import ArchiveRow, PlanRow


def store_found(
    database: Database, run: Run, region: str, plans: Sequence[PackedPlan]
) -> list[int]:
    """Make these plans of one region answer the run's queries, and return their ids in order.

    They must be legal, and scored on all of `run.scored`. One that the run has already keeps its
    id. Districts and seats that have no archive yet get an empty one.
    """
    by_quota: dict[RegionQuota, dict[str, PackedPlan]] = {}
    for plan in plans:
        quota = RegionQuota(len(plan.seats), sum(plan.seats))
        by_quota.setdefault(quota, {})[plan.fingerprint] = plan
    ids: dict[str, int] = {}
    with transaction(database) as session:
        writer = PlanWriter(session, run.run_id)
        for quota, wanted in by_quota.items():
            key = {"run_id": run.run_id, "region": region, **quota._asdict()}
            if not session.exec(select(ArchiveRow).filter_by(**key)).first():
                session.add(ArchiveRow(**key, plans=0, exact=False, thinned=False, miss=None))
            stored = writer.regional_plans(region, quota)
            for fingerprint in wanted.keys() & stored.keys():
                ids[fingerprint], kind = stored[fingerprint]
                if kind == PlanKind.RETIRED:
                    revived = update(PlanRow).where(col(PlanRow.plan_id) == ids[fingerprint])
                    session.exec(revived.values(kind=PlanKind.FOUND))
            new = [plan for fingerprint, plan in wanted.items() if fingerprint not in stored]
            new_ids = writer.add(new, PlanKind.FOUND, region)
            ids.update(zip((plan.fingerprint for plan in new), new_ids, strict=True))
    return [ids[plan.fingerprint] for plan in plans]
