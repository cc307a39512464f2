"""Which plans a query is about: those of the nation, or of one archive."""

import math
import re
from dataclasses import dataclass

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.instance import find_region
from mcpen.model.quotas import possible_quotas
from mcpen.model.rules import RegionQuota
from mcpen.query.unfinished import check_has_plans
from mcpen.store.database import Database
from mcpen.store.records import Run, RunLike, RunStatus, StoredArchive, StoredPlan
from mcpen.support.text import counted, listed, matches

_WITH_QUOTA = re.compile(r"(.*?)\s*:\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*")
_MAX_LISTED, _MAX_OTHERS = 10, 3
_FRONTS = {
    "exact": "all that no legal plan beats",
    "thinned": "a sample of the best found",
    "searched": "the best found",
}


@dataclass(frozen=True)
class Scope:
    """A run, and one of its archives or else the nation."""

    database: Database
    run: Run
    archive: StoredArchive | None = None

    @property
    def region(self) -> str | None:
        return self.archive.region if self.archive else None

    @property
    def is_whole_map(self) -> bool:
        """Whether its plans cover the map: the nation's, or those of a map with one region."""
        return not self.archive or self.archive.quota == self.run.rules.total

    def describe(self) -> str:
        """Say which run and archive answer, and what others there are."""
        others = [str(run.run_id) for run in self.database.runs() if run.run_id != self.run.run_id]
        status = "" if self.run.status == RunStatus.FINISHED else f", {self.run.status}"
        status += ", a point of a sweep" if self.run.sweep_id else ""
        line = f"{self.run.title} ({self.run.instance}{status}), "
        if archive := self.archive:
            line += f"{archive}: {archive_contents(archive)}."
            rest = [
                a
                for a in self.database.archives(self.run)
                if a.region == archive.region and a != archive
            ]
            line += (
                f" Other archives: {listed([str(a) for a in rest], most=_MAX_OTHERS)}."
                if rest
                else ""
            )
        else:
            line += "the nation."
        return line + (f" Other runs: {listed(others)}." if others else "")


def archive_contents(archive: StoredArchive) -> str:
    """Say how many plans an archive has, and how complete they are."""
    if archive.found and not archive.plans:
        return f"{counted(archive.found, 'plan')} found for particular goals"
    if not archive.plans:
        return "no plan exists" if archive.exact else "no plan found"
    own = f"{counted(archive.plans, 'plan')}, {archive.front} ({_FRONTS[archive.front]})"
    return f"{own}, and {archive.found:,} more found for particular goals" if archive.found else own


def find_scope(database: Database, run_id: RunLike | None, region: str | None) -> Scope:
    """Find the scope that `--run` and `--region` name."""
    run = database.run(run_id)
    return Scope(database, run, None if region is None else find_archive(database, run, region))


def scope_to_search(database: Database, run_id: RunLike | None, region: str | None) -> Scope:
    """Find a scope as `find_scope` does, but allow districts and seats that have no archive yet."""
    run = database.run(run_id)
    if region is None:
        return Scope(database, run)
    name, asked = split_region(database, run, region)
    leading = database.leading_allocation(run).get(name)
    if not (quota := asked or leading):
        raise NoAnswerError(
            f"Run {run.run_id} has no allocation yet.", f"Give one, as in --region {name}:2/9."
        )
    for archive in database.archives(run):
        if (archive.region, archive.quota) == (name, quota):
            return Scope(database, run, archive)
    if run.solve_settings.allocation and quota != leading:
        raise InputError(
            f"Run {run.run_id}'s --allocation gives {name} {leading}, not {quota}.",
            "Search a run that has no fixed allocation.",
        )
    if (name, quota) not in possible_quotas(database.instance(run), run.rules, {}, math.inf):
        reason = run.rules.misfit(quota) or "the districts and seats would not fit the regions"
        raise InputError(
            f"No legal plan of run {run.run_id} gives {name} {quota}: {reason}.",
            f"The rules are {run.rules}.",
        )
    return Scope(database, run, StoredArchive(run.run_id, name, *quota, 0, False, False, False))


def scope_for(
    database: Database, run: Run, region: str | None, quota: RegionQuota | None = None
) -> Scope:
    """Choose the region's archive with this quota, else its leading one, else the nation."""
    archives = [archive for archive in database.archives(run) if archive.region == region]
    matching = [archive for archive in archives if archive.quota == quota]
    return Scope(database, run, next(iter(matching + archives), None))


def scope_of_plan(database: Database, plan: StoredPlan) -> Scope:
    """Find the scope that a plan belongs to."""
    quota = RegionQuota(plan.districts, plan.seats)
    return scope_for(database, database.run(plan.run_id), plan.region, quota)


def split_region(database: Database, run: Run, text: str) -> tuple[str, RegionQuota | None]:
    """Read `NAME` or `NAME:9/61` as a region, and its districts and seats if they are given."""
    regions = database.instance(run).regions
    if not matches(text, regions) and (parts := _WITH_QUOTA.fullmatch(text)):
        return find_region(parts[1], regions), RegionQuota(int(parts[2]), int(parts[3]))
    return find_region(text, regions), None


def find_archive(database: Database, run: Run, text: str) -> StoredArchive:
    """Find the archive that `NAME:9/61` names; for `NAME` alone, the leading allocation's."""
    region, quota = split_region(database, run, text)
    archives = [archive for archive in database.archives(run) if archive.region == region]
    if not archives:
        check_has_plans(database, run)
        other = database.newest_run_with(region)
        advice = f"Try --run {other}." if other else "Draw some with `mcpen solve`."
        raise NoAnswerError(f"Run {run.run_id} has no plans for {region}.", advice)
    for archive in archives:
        if quota in (None, archive.quota):
            return archive
    raise InputError(
        f"Run {run.run_id} has no archive {region}:{quota}.",
        f"It has {listed([str(archive) for archive in archives], most=3 * _MAX_LISTED)}. "
        "`mcpen query --search` draws plans for others.",
    )
