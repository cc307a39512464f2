"""Which plans a question is about: those of the nation, or of one archive."""

import re
from dataclasses import dataclass

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.instance import find_region
from mcpen.model.rules import RegionQuota
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredArchive, StoredPlan
from mcpen.support.text import counted, listed, matches

_WITH_SHARE = re.compile(r"(.*?)\s*:\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*")


@dataclass(frozen=True)
class Scope:
    database: Database
    run: Run
    archive: StoredArchive | None = None

    @property
    def region(self) -> str | None:
        return self.archive.region if self.archive else None

    def describe(self) -> str:
        """Which run and archive answer, and what others there are."""
        others = [str(run.run_id) for run in self.database.runs() if run.run_id != self.run.run_id]
        status = "" if self.run.status == "finished" else f", {self.run.status}"
        line = f"Run {self.run.run_id} ({self.run.instance}{status}), "
        if archive := self.archive:
            line += f"{archive}: {counted(archive.plans, 'plan')}, {archive.front}."
            rest = [
                a
                for a in self.database.archives(self.run)
                if a.region == archive.region and a != archive
            ]
            line += f" Other archives: {listed([str(a) for a in rest])}." if rest else ""
        else:
            line += "the nation."
        return line + (f" Other runs: {listed(others)}." if others else "")


def find_scope(database: Database, run_id: int | None, region: str | None) -> Scope:
    run = database.run(run_id)
    return Scope(database, run, None if region is None else find_archive(database, run, region))


def scope_for(
    database: Database, run: Run, region: str | None, share: RegionQuota | None = None
) -> Scope:
    """The region's archive with this share, else its leading one, else the nation."""
    archives = [archive for archive in database.archives(run) if archive.region == region]
    own = [archive for archive in archives if archive.share == share]
    return Scope(database, run, next(iter(own + archives), None))


def scope_of(database: Database, plan: StoredPlan) -> Scope:
    """Where a plan is at home."""
    share = RegionQuota(plan.districts, plan.seats)
    return scope_for(database, database.run(plan.run_id), plan.region, share)


def split_region(database: Database, run: Run, text: str) -> tuple[str, RegionQuota | None]:
    """`NAME` or `NAME:9/61` as a region, and the districts and seats if they are given."""
    regions = database.instance(run).regions
    if not matches(text, regions) and (parts := _WITH_SHARE.fullmatch(text)):
        return find_region(parts[1], regions), RegionQuota(int(parts[2]), int(parts[3]))
    return find_region(text, regions), None


def find_archive(database: Database, run: Run, text: str) -> StoredArchive:
    """The archive that `NAME:9/61` names; for `NAME` alone, the leading allocation's."""
    region, share = split_region(database, run, text)
    own = [archive for archive in database.archives(run) if archive.region == region]
    if not own:
        others = database.rows(
            "SELECT max(run_id) FROM archives WHERE region = ? AND plans", [region]
        )
        advice = f"Try --run {others[0][0]}." if others[0][0] else "Draw some with `mcpen solve`."
        raise NoAnswerError(f"Run {run.run_id} has no plans for {region}.", advice)
    for archive in own:
        if share in (None, archive.share):
            return archive
    raise InputError(
        f"Run {run.run_id} has no archive {region}:{share}.",
        f"It has {listed([str(archive) for archive in own])}.",
    )
